/** Algorithms: what they give back, and which operators and functions they apply to the elements. */
export const ALGORITHMS = String.raw`
template <class C> auto begin(C& c) -> decltype(c.begin()) { return c.begin(); }
template <class C> auto end(C& c) -> decltype(c.end()) { return c.end(); }
template <class T, size_t N> T* begin(T (&)[N]);
template <class T, size_t N> T* end(T (&)[N]);
template <class C> size_t size(const C&);
template <class I> I next(I, ptrdiff_t = 1);
template <class I> I prev(I, ptrdiff_t = 1);
template <class I> ptrdiff_t distance(I, I);

#define EXTREME(name) \
  template <class T> constexpr const T& name(const T& a, const T& b) { a < b; } \
  template <class T, class F> constexpr const T& name(const T& a, const T& b, F f) { f(a, b); } \
  template <class T> constexpr T name(initializer_list<T>) { LESS(T); }
EXTREME(min)
EXTREME(max)
template <class T> constexpr const T& clamp(const T& a, const T& b, const T&) { a < b; }
template <class T> pair<const T&, const T&> minmax(const T& a, const T& b) { a < b; }

#define ORDERING(result, name) \
  template <class I> result name(I i, I) { *i < *i; } \
  template <class I, class F> result name(I i, I, F f) { f(*i, *i); }
ORDERING(void, sort) ORDERING(void, stable_sort) ORDERING(bool, is_sorted) ORDERING(I, min_element) ORDERING(I, max_element)
ORDERING(void, make_heap) ORDERING(void, push_heap) ORDERING(void, pop_heap) ORDERING(void, sort_heap)
ORDERING(bool, next_permutation)
#define TESTING(result, name) template <class I, class F> result name(I i, I, F f) { f(*i); }
TESTING(F, for_each) TESTING(I, find_if) TESTING(I, find_if_not) TESTING(ptrdiff_t, count_if) TESTING(I, remove_if)
TESTING(bool, all_of) TESTING(bool, any_of) TESTING(bool, none_of) TESTING(I, partition) TESTING(I, stable_partition)
#define MATCHING(result, name) template <class I, class T> result name(I i, I, const T& value) { *i == value; }
MATCHING(I, find) MATCHING(ptrdiff_t, count) MATCHING(I, remove)
template <class I> I unique(I i, I) { *i == *i; }
template <class I, class J> bool equal(I i, I, J j) { *i == *j; }
template <class I, class T> I lower_bound(I i, I, const T& value) { *i < value; }
template <class I, class T> I upper_bound(I i, I, const T& value) { value < *i; }
template <class I, class T> bool binary_search(I i, I, const T& value) { *i < value; value < *i; }
template <class I, class T, class F> I lower_bound(I i, I, const T& value, F f) { f(*i, value); }
template <class I, class T, class F> I upper_bound(I i, I, const T& value, F f) { f(value, *i); }
template <class I, class T> void fill(I i, I, const T& value) { *i = value; }
template <class I, class F> void generate(I, I, F f) { f(); }
template <class I, class O, class F> O transform(I i, I, O, F f) { f(*i); }
template <class I, class J, class O, class F> O transform(I i, I, J j, O, F f) { f(*i, *j); }
template <class I, class O, class F> O copy_if(I i, I, O, F f) { f(*i); }
template <class I, class T> T accumulate(I i, I, T sum) { sum + *i; }
template <class I, class T, class F> T accumulate(I i, I, T sum, F f) { f(sum, *i); }
`;

/** Containers and their adaptors. */
export const CONTAINERS = String.raw`
#define OWNING(name, Element, onInsertion) \
  name(); \
  name(const name&) { COPY(Element); } \
  name(name&&); \
  name(initializer_list<Element>) { COPY(Element); onInsertion; } \
  template <class I, class = enable_if_t<!__is_integral(I)>> name(I first, I) { new Element(*first); onInsertion; } \
  ~name() { __destroy<Element>(); } \
  name& operator=(const name&) { COPY(Element); } \
  name& operator=(name&&); \
  name& operator=(initializer_list<Element>); \
  void clear() { __destroy<Element>(); } \
  void swap(name&);
#define ADDS(name) \
  void name(const T&) { COPY(T); } \
  void name(T&&) { new T(declval<T&&>()); }
#define EMPLACES(name) template <class... X> T& name(X&&... x) { return *new T(FORWARD(X, x)...); }
#define SEQUENCE(name, more) \
  template <class T, class A = allocator<T>> class name { \
  public: \
    RANGE_OF(T) ENDS(T) OWNING(name, T, ) more \
    explicit name(size_t) { new T(); } \
    name(size_t, const T&) { COPY(T); } \
    ADDS(push_back) ADDS(push_front) EMPLACES(emplace_back) EMPLACES(emplace_front) \
    void assign(size_t, const T&) { COPY(T); } \
    void resize(size_t) { new T(); } \
    void resize(size_t, const T&) { COPY(T); } \
    iterator insert(const_iterator, const T&) { COPY(T); } \
    iterator insert(const_iterator, T&&) { new T(declval<T&&>()); } \
    template <class... X> iterator emplace(const_iterator, X&&... x) { new T(FORWARD(X, x)...); } \
    iterator erase(const_iterator); \
    iterator erase(const_iterator, const_iterator); \
  }; \
  COMPARED_BY(==, LIST(class T, class A), LIST(name<T, A>), EQUAL(T)) \
  COMPARED_BY(!=, LIST(class T, class A), LIST(name<T, A>), EQUAL(T))
#define SORTS void sort() { declval<T&>() < declval<T&>(); } template <class F> void sort(F f) { f(declval<T&>(), declval<T&>()); }
SEQUENCE(vector, INDEXED(T) size_t capacity() const;)
SEQUENCE(deque, INDEXED(T))
SEQUENCE(list, SORTS)
SEQUENCE(forward_list, SORTS)

template <class T, size_t N> class array { public: RANGE_OF(T) INDEXED(T) ENDS(T) T __elements[N]; };
template <class T, size_t N = 0> class span {
public:
  RANGE_OF(T)
  template <class... X> span(X&&...);
  T& operator[](size_t) const; T& front() const; T& back() const; T* data() const;
};

#define ORDERS declval<const C&>()(declval<const K&>(), declval<const K&>())
#define HASHES declval<const H&>()(declval<const K&>()); declval<const E&>()(declval<const K&>(), declval<const K&>())
#define KEYED(name, Element, Stored, Inserted, onSearch) \
  typedef K key_type; \
  RANGE_OF(Element) OWNING(name, Stored, onSearch) \
  template <class F, class = enable_if_t<__is_class(F) && !__is_same(F, name)>> explicit name(F); \
  iterator find(const K&) { onSearch; } \
  const_iterator find(const K&) const { onSearch; } \
  iterator lower_bound(const K&) { onSearch; } \
  const_iterator lower_bound(const K&) const { onSearch; } \
  iterator upper_bound(const K&) { onSearch; } \
  const_iterator upper_bound(const K&) const { onSearch; } \
  size_t count(const K&) const { onSearch; } \
  bool contains(const K&) const { onSearch; } \
  size_t erase(const K&) { onSearch; } \
  iterator erase(iterator); \
  Inserted insert(const Stored&) { onSearch; COPY(Stored); } \
  Inserted insert(Stored&&) { onSearch; new Stored(declval<Stored&&>()); } \
  template <class... X> Inserted emplace(X&&... x) { onSearch; new Stored(FORWARD(X, x)...); }
#define SET(name, parameters, Inserted, onSearch) \
  template <class K, parameters, class A = allocator<K>> class name { \
  public: \
    typedef pair<__iterator<const K>, bool> __placed; \
    KEYED(name, const K, K, Inserted, onSearch) \
  };
#define MAP(name, parameters, Inserted, onSearch) \
  template <class K, class V, parameters, class A = allocator<pair<const K, V>>> class name { \
  public: \
    typedef V mapped_type; \
    typedef pair<const K, V> __entry; \
    typedef pair<__iterator<__entry>, bool> __placed; \
    KEYED(name, __entry, __entry, Inserted, onSearch) \
    V& operator[](const K&) { onSearch; new V(); } \
    V& at(const K&) { onSearch; } \
    const V& at(const K&) const { onSearch; } \
    template <class... X> __placed try_emplace(const K&, X&&... x) { onSearch; new V(FORWARD(X, x)...); } \
    template <class X> __placed insert_or_assign(const K&, X&& x) { onSearch; new V(FORWARD(X, x)); } \
  };
SET(set, class C = less<K>, __placed, ORDERS)
SET(multiset, class C = less<K>, iterator, ORDERS)
MAP(map, class C = less<K>, __placed, ORDERS)
MAP(multimap, class C = less<K>, iterator, ORDERS)
#define BY_HASH class H = hash<K>, class E = equal_to<K>
SET(unordered_set, BY_HASH, __placed, HASHES)
SET(unordered_multiset, BY_HASH, iterator, HASHES)
MAP(unordered_map, BY_HASH, __placed, HASHES)
MAP(unordered_multimap, BY_HASH, iterator, HASHES)

#define ADAPTOR \
  typedef T value_type; \
  size_t size() const; \
  bool empty() const; \
  S __container;
template <class T, class S = deque<T>> class queue { public: ADAPTOR ENDS(T) ADDS(push) EMPLACES(emplace) void pop(); };
template <class T, class S = deque<T>> class stack { public: ADAPTOR T& top(); const T& top() const; ADDS(push) EMPLACES(emplace) void pop(); };
#define SIFTS declval<C&>()(declval<T&>(), declval<T&>())
template <class T, class S = vector<T>, class C = less<T>> class priority_queue {
public:
  ADAPTOR
  const T& top() const;
  void push(const T&) { SIFTS; COPY(T); }
  void push(T&&) { SIFTS; }
  template <class... X> void emplace(X&&... x) { SIFTS; new T(FORWARD(X, x)...); }
  void pop() { SIFTS; }
};
`;

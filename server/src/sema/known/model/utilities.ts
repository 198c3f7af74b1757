/**
 * Pairs, tuples, smart pointers, `optional`, `variant`, `function` and threads. A body does to the user's types what the
 * real one certainly does, and nothing else: `new T(…)` constructs, `DESTROY` destroys.
 */
export const UTILITIES = String.raw`
#define FORWARD(T, value) static_cast<T&&>(value)
#define DESTROY(T) declval<T*>()->~T()
#define COPY(T) new T(declval<const T&>())
#define COMPARED_BY(operation, head, type, body) template <head> bool operator operation(const type&, const type&) { body; }
#define LIST(...) __VA_ARGS__
#define EQUAL(T) (declval<const T&>() == declval<const T&>())
#define LESS(T) (declval<const T&>() < declval<const T&>())

template <class T> constexpr remove_reference_t<T>&& move(T&&);
template <class T> constexpr T&& forward(remove_reference_t<T>&);
template <class T> constexpr T&& forward(remove_reference_t<T>&&);
template <class T> constexpr const T& as_const(T&);
template <class T> T* addressof(T&);
template <class T> void swap(T& a, T& b);
template <class T, class U> T exchange(T&, U&&);

template <class T> class initializer_list {
public:
  typedef T value_type;
  const T* begin() const;
  const T* end() const;
  size_t size() const;
};

template <class T> class reference_wrapper {
public:
  reference_wrapper(T&);
  operator T&() const;
  T& get() const;
};
template <class T> reference_wrapper<T> ref(T&);
template <class T> reference_wrapper<const T> cref(const T&);

template <class T = void> struct less { bool operator()(const T& a, const T& b) const { return a < b; } };
template <class T = void> struct greater { bool operator()(const T& a, const T& b) const { return a > b; } };
template <class T = void> struct equal_to { bool operator()(const T& a, const T& b) const { return a == b; } };
template <> struct less<void> { template <class A, class B> bool operator()(A&& a, B&& b) const { return a < b; } };
template <> struct greater<void> { template <class A, class B> bool operator()(A&& a, B&& b) const { return a > b; } };
template <class T> class hash { public: size_t operator()(const T&) const; };
template <class T> class allocator {};

template <class A, class B> struct pair {
  typedef A first_type;
  typedef B second_type;
  A first;
  B second;
  pair() {}
  template <class X = A, class Y = B> pair(X&& a, Y&& b) : first(FORWARD(X, a)), second(FORWARD(Y, b)) {}
  template <class X, class Y> pair(const pair<X, Y>& other);
  void swap(pair&);
};
template <class A, class B> pair<decay_t<A>, decay_t<B>> make_pair(A&& a, B&& b) { return {FORWARD(A, a), FORWARD(B, b)}; }
COMPARED_BY(==, LIST(class A, class B), LIST(pair<A, B>), EQUAL(A); EQUAL(B))
COMPARED_BY(!=, LIST(class A, class B), LIST(pair<A, B>), EQUAL(A); EQUAL(B))
COMPARED_BY(<, LIST(class A, class B), LIST(pair<A, B>), LESS(A); LESS(B))

template <size_t I, class... T> struct __nth;
template <class H, class... T> struct __nth<0, H, T...> { typedef H type; };
template <size_t I, class H, class... T> struct __nth<I, H, T...> : __nth<I - 1, T...> {};
template <class T> void __destroy() { DESTROY(T); }
template <class... T> class tuple {
public:
  template <class... U, class = enable_if_t<sizeof...(U) == sizeof...(T)>> tuple(U&&...);
  template <class... U> tuple(const tuple<U...>&);
  tuple();
  ~tuple() { (__destroy<T>(), ...); }
};
template <class T> struct tuple_size;
template <class... T> struct tuple_size<tuple<T...>> : integral_constant<size_t, sizeof...(T)> {};
template <class T> struct tuple_size<const T> : tuple_size<T> {};
template <size_t I, class T> struct tuple_element;
template <size_t I, class... T> struct tuple_element<I, tuple<T...>> : __nth<I, T...> {};
template <size_t I, class T> using tuple_element_t = typename tuple_element<I, T>::type;
template <class... T> tuple<decay_t<T>...> make_tuple(T&&...);
template <class... T> tuple<T&...> tie(T&...);
template <class... T> tuple<T&&...> forward_as_tuple(T&&...);
COMPARED_BY(==, class... T, tuple<T...>, (EQUAL(remove_reference_t<T>), ...))
COMPARED_BY(<, class... T, tuple<T...>, (LESS(remove_reference_t<T>), ...))

struct monostate {};
template <class... T> class variant {
public:
  variant() { new typename __nth<0, T...>::type(); }
  template <class U> variant(U&&);
  template <class U> variant& operator=(U&&);
  ~variant() { (__destroy<T>(), ...); }
  size_t index() const;
  template <class U, class... A> U& emplace(A&&... a) { return *new U(FORWARD(A, a)...); }
};
COMPARED_BY(==, class... T, variant<T...>, (EQUAL(T), ...))
COMPARED_BY(!=, class... T, variant<T...>, ((declval<const T&>() != declval<const T&>()), ...))
COMPARED_BY(<, class... T, variant<T...>, (LESS(T), ...))
template <class F, class... T> void __visit(F&& f, variant<T...>&) { (f(declval<T&>()), ...); }
template <class F, class... T> void __visit(F&& f, const variant<T...>&) { (f(declval<const T&>()), ...); }
template <class F, class V> __unknown visit(F&& f, V&& v) { __visit(f, v); }
template <class U, class... T> U* get_if(variant<T...>*);
template <class U, class... T> const U* get_if(const variant<T...>*);
template <class U, class... T> bool holds_alternative(const variant<T...>&);

#define GETTERS(holder) \
  template <size_t I, class... T> typename __nth<I, T...>::type& get(holder<T...>&); \
  template <size_t I, class... T> const typename __nth<I, T...>::type& get(const holder<T...>&); \
  template <size_t I, class... T> typename __nth<I, T...>::type&& get(holder<T...>&&); \
  template <class U, class... T> U& get(holder<T...>&); \
  template <class U, class... T> const U& get(const holder<T...>&);
GETTERS(tuple)
GETTERS(variant)
GETTERS(pair)

struct nullopt_t {};
extern const nullopt_t nullopt;
template <class T> class optional {
public:
  typedef T value_type;
  optional();
  optional(nullopt_t);
  optional(const optional&) { COPY(T); }
  optional(optional&&);
  template <class U = T, class = enable_if_t<__is_convertible(U, T)>> optional(U&& value) { new T(FORWARD(U, value)); }
  ~optional() { DESTROY(T); }
  template <class U> optional& operator=(U&&);
  template <class... A> T& emplace(A&&... a) { return *new T(FORWARD(A, a)...); }
  explicit operator bool() const;
  bool has_value() const;
  T& operator*(); const T& operator*() const;
  T* operator->(); const T* operator->() const;
  T& value(); const T& value() const;
  template <class U> T value_or(U&&) const;
};
template <class T, class... A> optional<T> make_optional(A&&... a) { new T(FORWARD(A, a)...); }
COMPARED_BY(==, class T, optional<T>, EQUAL(T))

template <class T> struct __element { typedef T type; };
template <class T> struct __element<T[]> { typedef T type; };
template <class T> struct default_delete { void operator()(typename __element<T>::type* p) const { delete p; } };
#define POINTER_ACCESS \
  typedef typename __element<T>::type element_type; \
  element_type* get() const; \
  element_type* operator->() const; \
  element_type& operator*() const; \
  element_type& operator[](size_t) const; \
  explicit operator bool() const;
#define DERIVED class = enable_if_t<__is_convertible(U*, T*)>
template <class T, class D = default_delete<T>> class unique_ptr {
public:
  POINTER_ACCESS
  typedef element_type* pointer;
  unique_ptr();
  unique_ptr(nullptr_t);
  explicit unique_ptr(element_type*);
  template <class E> unique_ptr(element_type*, E&& deleter);
  unique_ptr(unique_ptr&&);
  template <class U, class E, DERIVED> unique_ptr(unique_ptr<U, E>&&);
  ~unique_ptr() { declval<D&>()(get()); }
  template <class U> unique_ptr& operator=(U&&) { declval<D&>()(get()); }
  void reset(element_type* = nullptr) { declval<D&>()(get()); }
  element_type* release();
};
template <class T> class weak_ptr;
template <class T> class shared_ptr {
public:
  POINTER_ACCESS
  shared_ptr();
  shared_ptr(nullptr_t);
  template <class U> explicit shared_ptr(U* p) { delete p; }
  template <class U, class E> shared_ptr(U* p, E deleter) { deleter(p); }
  template <class U> shared_ptr(const shared_ptr<U>&, element_type*);
  template <class U, DERIVED> shared_ptr(const shared_ptr<U>&);
  template <class U, class E, DERIVED> shared_ptr(unique_ptr<U, E>&& p) { declval<E&>()(p.get()); }
  ~shared_ptr();
  template <class U> shared_ptr& operator=(U&&);
  void reset();
  template <class U> void reset(U* p) { delete p; }
  long use_count() const;
};
template <class T> class weak_ptr {
public:
  weak_ptr();
  template <class U, DERIVED> weak_ptr(const shared_ptr<U>&);
  shared_ptr<T> lock() const;
  bool expired() const;
};
template <class T> class enable_shared_from_this {
public:
  shared_ptr<T> shared_from_this();
  shared_ptr<const T> shared_from_this() const;
};
template <class T> struct __maker { template <class... A> static void make(A&&... a) { new T(FORWARD(A, a)...); } };
template <class T> struct __maker<T[]> { static void make(size_t) { new T(); } };
template <class T, class... A> unique_ptr<T> make_unique(A&&... a) { __maker<T>::make(FORWARD(A, a)...); }
template <class T, class... A> shared_ptr<T> make_shared(A&&... a) { __maker<T>::make(FORWARD(A, a)...); DESTROY(T); }
template <class T, class U> shared_ptr<T> static_pointer_cast(const shared_ptr<U>&);
template <class T, class U> shared_ptr<T> dynamic_pointer_cast(const shared_ptr<U>&);
template <class T, class U> shared_ptr<T> const_pointer_cast(const shared_ptr<U>&);

template <class F, class... A> decltype(auto) invoke(F&& f, A&&... a) { return FORWARD(F, f)(FORWARD(A, a)...); }
template <class S> class function;
template <class R, class... A> class function<R(A...)> {
public:
  typedef R result_type;
  function();
  function(nullptr_t);
  template <class F, class = enable_if_t<!__is_integral(F) && !__is_floating_point(F) && !__is_enum(F)>>
  function(F f) { f(declval<A>()...); }
  ~function();
  template <class F> function& operator=(F f) { f(declval<A>()...); }
  R operator()(A...) const;
  explicit operator bool() const;
};

class thread {
public:
  thread();
  thread(thread&&);
  template <class F, class... A> explicit thread(F f, A... a) { f(FORWARD(A, a)...); }
  ~thread();
};
class mutex {};
class recursive_mutex {};
class condition_variable {};
template <class M> class lock_guard { public: explicit lock_guard(M& m) { m.lock(); } ~lock_guard() { declval<M&>().unlock(); } };
template <class T> class atomic {
public:
  atomic();
  atomic(T);
  operator T() const;
  T operator=(T);
  T load(...) const;
  T exchange(T, ...);
  T fetch_add(...);
  T fetch_sub(...);
  T operator++(); T operator++(int); T operator--(); T operator--(int);
};
template <class T> class numeric_limits { public: static constexpr T min(); static constexpr T max(); static constexpr T lowest(); static constexpr T epsilon(); static constexpr T infinity(); static constexpr T quiet_NaN(); };

struct suspend_never { bool await_ready() const; void await_suspend(...) const; void await_resume() const; };
struct suspend_always { bool await_ready() const; void await_suspend(...) const; void await_resume() const; };
`;

/** `<type_traits>`. A trait that is left out is unknown, and so is every choice that rests on it. */
export const TYPE_TRAITS = String.raw`
typedef decltype(nullptr) nullptr_t;
template <class T> T&& declval();

template <class T, T V> struct integral_constant {
  static constexpr T value = V;
  typedef T value_type;
  typedef integral_constant type;
  constexpr operator T() const { return V; }
  constexpr T operator()() const { return V; }
};
template <bool B> using bool_constant = integral_constant<bool, B>;
typedef integral_constant<bool, true> true_type;
typedef integral_constant<bool, false> false_type;
template <class... T> using void_t = void;

template <bool B, class T = void> struct enable_if {};
template <class T> struct enable_if<true, T> { typedef T type; };
template <bool B, class T = void> using enable_if_t = typename enable_if<B, T>::type;
template <bool B, class T, class F> struct conditional { typedef T type; };
template <class T, class F> struct conditional<false, T, F> { typedef F type; };
template <bool B, class T, class F> using conditional_t = typename conditional<B, T, F>::type;

#define CHANGE(name, result) \
  template <class T> struct name { typedef result type; }; \
  template <class T> using name##_t = typename name<T>::type;
CHANGE(type_identity, T)
CHANGE(add_const, const T)
CHANGE(add_lvalue_reference, T&)
CHANGE(add_rvalue_reference, T&&)
CHANGE(remove_const, T)
template <class T> struct remove_const<const T> { typedef T type; };
CHANGE(remove_volatile, T)
template <class T> struct remove_volatile<volatile T> { typedef T type; };
CHANGE(remove_cv, remove_const_t<remove_volatile_t<T>>)
CHANGE(remove_reference, T)
template <class T> struct remove_reference<T&> { typedef T type; };
template <class T> struct remove_reference<T&&> { typedef T type; };
CHANGE(remove_cvref, remove_cv_t<remove_reference_t<T>>)
CHANGE(add_pointer, remove_reference_t<T>*)
CHANGE(remove_pointer, T)
template <class T> struct remove_pointer<T*> { typedef T type; };
template <class T> struct remove_pointer<T* const> { typedef T type; };
template <class T> T __copy_of(T);
CHANGE(decay, decltype(__copy_of(declval<T>())))
template <> struct decay<void> { typedef void type; };

#define TEST(name, condition) \
  template <class T> struct name : integral_constant<bool, (condition)> {}; \
  template <class T> constexpr bool name##_v = name<T>::value;
#define RELATION(name, condition) \
  template <class A, class B> struct name : integral_constant<bool, (condition)> {}; \
  template <class A, class B> constexpr bool name##_v = name<A, B>::value;
RELATION(is_same, __is_same(A, B))
RELATION(is_base_of, __is_base_of(A, B))
RELATION(is_convertible, __is_convertible(A, B))
TEST(is_void, __is_same(remove_cv_t<T>, void))
TEST(is_null_pointer, __is_same(remove_cv_t<T>, nullptr_t))
TEST(is_class, __is_class(T))
TEST(is_enum, __is_enum(T))
TEST(is_function, __is_function(T))
TEST(is_integral, __is_integral(T))
TEST(is_floating_point, __is_floating_point(T))
TEST(is_arithmetic, __is_integral(T) || __is_floating_point(T))
TEST(is_unsigned, __is_unsigned(T))
TEST(is_polymorphic, __is_polymorphic(T))
TEST(is_member_pointer, __is_member_pointer(T))
TEST(is_const, !__is_same(remove_const_t<T>, T))
TEST(is_pointer, !__is_same(remove_pointer_t<T>, T))
TEST(is_reference, !__is_same(remove_reference_t<T>, T))
TEST(is_lvalue_reference, false)
template <class T> struct is_lvalue_reference<T&> : true_type {};
TEST(is_rvalue_reference, false)
template <class T> struct is_rvalue_reference<T&&> : true_type {};
TEST(is_array, false)
template <class T> struct is_array<T[]> : true_type {};
template <class T, size_t N> struct is_array<T[N]> : true_type {};
TEST(is_default_constructible, __is_constructible(T))
TEST(is_copy_constructible, __is_constructible(T, const T&))
TEST(is_move_constructible, __is_constructible(T, T&&))
TEST(negation, !T::value)
template <class T, class... A> struct is_constructible : integral_constant<bool, __is_constructible(T, A...)> {};
template <class T, class... A> constexpr bool is_constructible_v = __is_constructible(T, A...);
template <class... T> struct conjunction : integral_constant<bool, (T::value && ...)> {};
template <class... T> struct disjunction : integral_constant<bool, (T::value || ...)> {};

template <class F, class... A> struct invoke_result { typedef decltype(declval<F>()(declval<A>()...)) type; };
template <class F, class... A> using invoke_result_t = typename invoke_result<F, A...>::type;

template <class T, T... I> struct integer_sequence {};
template <size_t... I> using index_sequence = integer_sequence<size_t, I...>;
template <size_t N, size_t... I> struct __count_down : __count_down<N - 1, N - 1, I...> {};
template <size_t... I> struct __count_down<0, I...> { typedef index_sequence<I...> type; };
template <size_t N> using make_index_sequence = typename __count_down<N>::type;
template <class... T> using index_sequence_for = make_index_sequence<sizeof...(T)>;
`;

// Templates with the arguments that they are given: specialisations, deduction, packs, substitution failure.
#include <type_traits>
#include <utility>
namespace own {
void general(), for_pointer(), for_int(), for_number(), for_class(), detected(), undetected(), less_special(), more_special();
struct Item { Item(int, int); void use(); void spare(); static void hook(); void by_auto(); void bound(); void in_pack(); };
void by_argument(const Item&);

template <class T> struct Kind { static void tell() { general(); } };
template <class T> struct Kind<T*> { static void tell() { for_pointer(); } };
template <> struct Kind<int> { static void tell() { for_int(); } };
template <class T> std::enable_if_t<std::is_arithmetic_v<T>> pick(T) { for_number(); }
template <class T> std::enable_if_t<!std::is_arithmetic_v<T>> pick(const T&) { for_class(); }
template <class T> auto probe(T& t, int) -> decltype(t.absent()) { detected(); }
template <class T> void probe(T&, long) { undetected(); }
template <class T> void order(T) { less_special(); }
template <class T> void order(T*) { more_special(); }
template <class T> struct Box { T* item; using Type = T; T& get() { return *item; } void idle() { item->spare(); } };
template <class D> struct Job { void run() { D::hook(); } };
template <class T, class... A> T* make(A&&... a) { return new T(std::forward<A>(a)...); }
template <class... T> void each(T&... all) { (all.in_pack(), ...); }
template <class T> void late(const T& value) { by_argument(value); }
template <class T> auto deduced(Box<T>& box) { return &box.get(); }
struct Pair { int first; Item& second; };

void use(Box<Item> box, Pair pair) {
  Kind<Item*>::tell();
  Kind<int>::tell();
  pick(1.5);
  probe(box.get(), 0);
  order(&box);
  Box<Item>::Type& item = box.get();
  item.use();
  Job<Item>().run();
  each(*make<Item>(1, 2), item);
  late(item);
  deduced(box)->by_auto();
  auto& [first, second] = pair;
  [](auto& any) { any.bound(); }(second);
}
}

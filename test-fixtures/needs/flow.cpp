// Which code is compiled at all: constants, jumps, unevaluated operands, lambdas that nothing calls.
#include <cstdlib>
#include <type_traits>
namespace own {
bool ask();
void taken(), in_else(), dropped_if(), dropped_loop(), after_return(), after_exit(), after_label(), in_case(), other_case();
void after_break(), after_endless(), in_handler(), short_circuited(), kept_operand(), in_lambda(), idle_lambda();
void discarded_branch(), chosen_branch(), after_fatal(), in_default_argument(), unsigned_test(), in_unused_inline();
int in_sizeof(), supplied(), left_out();
[[noreturn]] void fatal();
extern int read_variable, discarded_variable;
constexpr bool verbose = false;
enum { level = 2 };

int with_default(int n = left_out(), int m = 0) { return n + m; }
inline void unused() { in_unused_inline(); }
template <class T> void by_type() {
  if constexpr (std::is_pointer_v<T>) discarded_branch();
  else chosen_branch();
}
void jumps(unsigned count) {
  if (level > 1) taken(); else dropped_if();
  if (ask()) return; else in_else();
  while (verbose) dropped_loop();
  if (count < 0) unsigned_test();
  switch (level) { case 1: other_case(); break; case 2: in_case(); }
  (void)(verbose && (short_circuited(), true));
  (void)(ask() || (kept_operand(), true));
  (void)sizeof(in_sizeof());
  (void)discarded_variable;
  count += read_variable;
  for (;;) if (ask()) break;
  after_break();
  try { ask(); } catch (...) { in_handler(); }
  by_type<int>();
  with_default(supplied());
  with_default();
  auto called = [] { in_lambda(); };
  auto idle = [] { idle_lambda(); };
  called();
  if (ask()) goto end;
  return;
  after_return();
end:
  after_label();
  for (;;) ask();
  after_endless();
}
void exits() { std::exit(0); after_exit(); }
void dies() { fatal(); after_fatal(); }
}

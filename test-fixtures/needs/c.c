/* C: tables, statement expressions, _Generic, inline definitions. */
#include <assert.h>
struct own_command { const char *name; int (*run)(int); };
int own_list(int), own_quit(int), own_checked(void), own_for_int(int), own_for_double(double), own_in_block(void);
int own_dropped(void), own_in_literal(int), own_in_unused_inline(void), own_in_static(void);
extern int own_level, own_measured;
static const struct own_command table[] = {{.name = "list", .run = own_list}, [1] = {.run = &own_quit}};
inline int own_inline(void) { return 0; }
static inline int unused(void) { return own_in_unused_inline(); }
static int helper(void) { return own_in_static(); }

int use(int n) {
  extern int own_declared_here;
  struct own_command command = (struct own_command){"literal", own_in_literal};
  assert(own_checked());
  n += ({ int inner = own_in_block(); inner; });
  n += _Generic(n, int: own_for_int, default: own_for_double)(n);
  if (sizeof(own_measured) == 1) own_dropped();
  return table[n].run(own_level) + command.run(own_declared_here) + own_inline() + helper();
}

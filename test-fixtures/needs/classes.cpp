// What constructors, destructors, conversions and virtual calls need, though no call is written.
namespace own {
struct Part { Part(); Part(const Part&); Part& operator=(const Part&); ~Part(); };
struct Whole { Part part; };
struct Moved { Moved(int); Moved(const Moved&); Moved(Moved&&); };
struct Number { operator int() const; };
struct Flag { explicit operator bool() const; };
struct Text { Text(const char*); };
struct Shape { virtual int area() const = 0; virtual void draw(); };
struct Square : Shape { int area() const override; void draw() override; };
struct Sealed final : Shape { int area() const override; };
struct Base { Base(long); void inherited(); };
struct Heir : Base { using Base::Base; };
struct Defaults { int n = initial(); static int initial(); };
struct Limits { static const int read = 1, bound = 2; };
struct Handle { Base* operator->(); };
struct Range { const int* begin() const; const int* end() const; };
void show(const Text&), keep(const int&);

int use(Shape& any, Square square, Sealed& sealed, Number number, Flag flag, Handle handle, const Range& range, Moved& moved) {
  Whole first, second = first;
  first = second;
  Moved made = Moved(1), taken = static_cast<Moved&&>(moved);
  show("text");
  any.draw();
  Heir heir(2);
  Defaults defaults;
  keep(Limits::bound);
  handle->inherited();
  for (int each : range) if (flag) return each;
  return number + square.area() + sealed.area() + Limits::read;
}
}

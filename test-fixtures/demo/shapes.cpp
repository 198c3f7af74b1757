#include "shapes.h"

#include <cstdio>

struct Options {
  int indent = 2;
};

// This was meant to be Circle::area.
double area() { return 3.1416; }

void draw(const Circle& circle) {
  std::printf("%*scircle of length %g\n", Options().indent, "", perimeter(circle));
  ++shapes_drawn;
}

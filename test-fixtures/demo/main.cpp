#include <vector>

#include "shapes.h"

struct Options {
  bool verbose = false;
};

template <class Shapes>
void draw_all(const Shapes& shapes) {
  for (Shapes::const_iterator it = shapes.begin(); it != shapes.end(); ++it) draw(*it);
}

int main() {
  const Circle unit{1};
  draw_all(std::vector<Circle>{unit});
  return Options().verbose || unit.area() < shapes_drawn;
}

#pragma once

struct Circle {
  double radius;
  double area() const;
};

// The guard above does not stop a second source file from defining this again.
double perimeter(const Circle& circle) { return 6.2832 * circle.radius; }

// Each source file gets a counter of its own.
static int shapes_drawn = 0;

void draw(const Circle& circle);

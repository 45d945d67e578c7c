// A sphere of diameter 1 at the origin, for Mach 5 flow along +x at Kn = 1.
//   gmsh -3 sphere.geo -o sphere.msh
// Any parameter can be set from the command line: -setnumber body_size 0.04

DefineConstant[
  body_size = 0.07,  // edge length on the sphere
  far_size = 1.6,    // longest edge
  growth = 0.25,     // edge length gained per unit distance from the sphere
  upstream = 8,      // the domain is a cylinder from x = -upstream
  downstream = 5,    // to x = downstream
  radius = 7
];

// The sphere is eight octants, since a single surface gets tiny triangles at its poles.
Point(1) = {0, 0, 0};
Point(2) = {-0.5, 0, 0};
Point(3) = {0.5, 0, 0};
Point(4) = {-upstream, 0, 0};
Point(5) = {downstream, 0, 0};
For k In {0:3}
  y = Cos(k * Pi / 2);
  z = Sin(k * Pi / 2);
  Point(10 + k) = {0, 0.5 * y, 0.5 * z};
  Point(20 + k) = {-upstream, radius * y, radius * z};
  Point(30 + k) = {downstream, radius * y, radius * z};
  Circle(40 + k) = {2, 1, 10 + k};
  Circle(50 + k) = {3, 1, 10 + k};
  Line(60 + k) = {20 + k, 30 + k};
EndFor
For k In {0:3}
  next = (k + 1) % 4;
  Circle(10 + k) = {10 + k, 1, 10 + next};
  Circle(20 + k) = {20 + k, 4, 20 + next};
  Circle(30 + k) = {30 + k, 5, 30 + next};
  Curve Loop(10 + k) = {40 + k, 10 + k, -(40 + next)};
  Curve Loop(20 + k) = {50 + k, 10 + k, -(50 + next)};
  Curve Loop(30 + k) = {60 + k, 30 + k, -(60 + next), -(20 + k)};
  Surface(10 + k) = {10 + k} In Sphere {1};
  Surface(20 + k) = {20 + k} In Sphere {1};
  Surface(30 + k) = {30 + k};
EndFor
Curve Loop(34) = {20:23};
Curve Loop(35) = {30:33};
Plane Surface(34) = {34};
Plane Surface(35) = {35};
Surface Loop(1) = {30:35};
Surface Loop(2) = {10:13, 20:23};
Volume(1) = {1, 2};

Physical Surface("body") = {10:13, 20:23};
Physical Surface("farfield") = {30:35};
Physical Volume("gas") = {1};

Field[1] = MathEval;
Field[1].F = Sprintf("%g + %g * Abs(Sqrt(x^2 + y^2 + z^2) - 0.5)", body_size, growth);
Background Field = 1;
Mesh.MeshSizeMax = far_size;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;

// The thinnest cell sets the time step, so remove slivers.
Mesh.OptimizeNetgen = 1;

Mesh.MshFileVersion = 4.1;
Mesh.Binary = 1;

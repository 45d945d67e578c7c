// Triangles about the upper half of the cylinder of Lofthouse (2008), in metres. For argon at Mach 10 and Kn = 0.01.
//
//     gmsh cases/cylinder.geo -save -o cylinder.msh -setnumber size 0.003

// The edge length on the wall, and its growth with the distance from the wall.
DefineConstant[ size = 0.003, growth = 0.09 ];

radius = 0.1524; ahead = 0.28; around = 0.45;

Point(1) = {0, 0, 0};
Point(2) = {-radius, 0, 0};
Point(3) = {0, radius, 0};
Point(4) = {radius, 0, 0};
Point(5) = {-ahead, 0, 0};
Point(6) = {0, around, 0};
Point(7) = {around, 0, 0};

Circle(1) = {2, 1, 3};
Circle(2) = {3, 1, 4};
Ellipse(3) = {5, 1, 6, 6};
Circle(4) = {6, 1, 7};
Line(5) = {2, 5};
Line(6) = {4, 7};
Curve Loop(1) = {1, 2, 6, -4, -3, -5};
Plane Surface(1) = {1};
Physical Curve("body") = {1, 2};
Physical Curve("farfield") = {3, 4};
Physical Curve("symmetry") = {5, 6};
Physical Surface("gas") = {1};

Field[1] = MathEval;
Field[1].F = Sprintf("%g + %g * Fabs(Sqrt(x * x + y * y) - %g)", size, growth, radius);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh 2;

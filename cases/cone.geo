// The meridian of the 70° blunted cone of Allègre, Bisch and Lengrand (1997), in millimetres, with its nose at the origin.
// A case needs `mesh.axisymmetric = true` and `mesh.scale = 0.001`.
//
//     gmsh cases/cone.geo -save -o cone.msh -setnumber size 0.3 -setnumber sting 1

// The edge length on the front of the body, and whether the sting is there.
DefineConstant[ size = 0.3, sting = 0 ];

nose = 12.5; corner = 1.25; radius = 25; angle = 70 * Pi / 180;
rod = 6.25; fillet = 2.08;
ahead = -30; behind = 75; around = 65;

x1 = nose * (1 - Sin(angle)); r1 = nose * Cos(angle);
r2 = radius - corner * (1 - Cos(angle)); x2 = x1 + (r2 - r1) / Tan(angle);
middle = x2 + corner * Sin(angle); base = middle + corner;

Point(1) = {0, 0, 0};
Point(2) = {x1, r1, 0};
Point(3) = {x2, r2, 0};
Point(4) = {middle, radius, 0};
Point(5) = {base, radius - corner, 0};
Point(6) = {nose, 0, 0};
Point(7) = {middle, radius - corner, 0};
Point(8) = {behind, sting * rod, 0};
Point(9) = {behind, around, 0};
Point(10) = {ahead, around, 0};
Point(11) = {ahead, 0, 0};

Circle(1) = {1, 6, 2};
Line(2) = {2, 3};
Circle(3) = {3, 7, 4};
Circle(4) = {4, 7, 5};
Line(5) = {8, 9};
Line(6) = {9, 10};
Line(7) = {10, 11};
Line(8) = {11, 1};
If (sting)
  Point(12) = {base, rod + fillet, 0};
  Point(13) = {base + fillet, rod + fillet, 0};
  Point(14) = {base + fillet, rod, 0};
  Line(9) = {5, 12};
  Circle(10) = {12, 13, 14};
  Line(11) = {14, 8};
  rear[] = {9, 10, 11};
  Physical Curve("body") = {1:4, 9:11};
  Physical Curve("axis") = {8};
Else
  Point(12) = {base, 0, 0};
  Line(9) = {5, 12};
  Line(10) = {12, 8};
  rear[] = {9, 10};
  Physical Curve("body") = {1:4, 9};
  Physical Curve("axis") = {8, 10};
EndIf
Curve Loop(1) = {1:4, rear[], 5:8};
Plane Surface(1) = {1};
Physical Curve("farfield") = {5:7};
Physical Surface("gas") = {1};

// Cells grow with the distance from the front, where the gas is densest.
Field[1] = Distance;
Field[1].CurvesList = {1:4};
Field[1].Sampling = 200;
Field[2] = MathEval;
Field[2].F = Sprintf("%g * Min(1 + 0.35 * F1, 10)", size);
Background Field = 2;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
Mesh 2;

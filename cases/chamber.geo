// A vacuum chamber of 21 litres, with a pump behind a round mitred elbow. Lengths are in metres.
//
//     gmsh -3 chamber.geo -o chamber.msh
//     gmsh -3 chamber.geo -o elbow.msh -setnumber with_chamber 0
//
// The second is the elbow alone, from `inlet` to `outlet`.
SetFactory("OpenCASCADE");
DefineConstant[with_chamber = 1, size = 0.013];
radius = 0.05;
leg = 0.15;  // to the crossing of the two axes
width = 0.3; // the chamber's diameter and length

// One leg comes along x, and the other leaves along y. Each is cut off at the plane between them.
Cylinder(1) = {-leg, 0, 0, leg + 2 * radius, 0, 0, radius};
Box(2) = {0, -leg, -leg, leg, 2 * leg, 2 * leg};
Rotate {{0, 0, 1}, {0, 0, 0}, Pi / 4} { Volume{2}; }
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
Symmetry {1, 1, 0, 0} { Duplicata { Volume{3}; } }
If (with_chamber)
  Cylinder(newv) = {-leg - width, 0, 0, width, 0, 0, width / 2};
EndIf
BooleanFragments {Volume{:}; Delete;}{}

r = radius + 1e-4;
mouth() = Surface In BoundingBox{-leg - 1e-4, -r, -r, -leg + 1e-4, r, r};
flange() = Surface In BoundingBox{-r, leg - 1e-4, -r, r, leg + 1e-4, r};
walls() = Abs(CombinedBoundary{ Volume{:}; });
walls() -= {mouth(), flange()};
Physical Surface("walls") = walls();
If (with_chamber)
  Physical Surface("pump") = flange();
  // With `interface` in its name, a surface between cells is open, and its flow is reported.
  Physical Surface("mouth_interface") = mouth();
Else
  Physical Surface("inlet") = mouth();
  Physical Surface("outlet") = flange();
EndIf
Physical Volume("gas") = Volume{:};

// Edges of `size` on the elbow's wall, which set how round it is, and longer ones away from it.
Field[1] = MathEval;
Field[1].F = Sprintf("%g + 0.4 * Max(0, -(%g) - x) + 0.4 * Max(0, Sqrt(Min(x^2, y^2) + z^2) - %g)", size, leg, radius);
Background Field = 1;
Mesh.MeshSizeMax = 3.5 * size;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.OptimizeNetgen = 1;

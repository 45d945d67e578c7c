// The unit cube in tetrahedra, finer at the lid and at the wall down which it drives a jet.
//   gmsh cube.geo -3 -o cube.msh
SetFactory("OpenCASCADE");
DefineConstant[ lid_size = 0.025, jet_size = 0.032, largest_size = 0.07 ];

Box(1) = {-0.5, -0.5, -0.5, 1, 1, 1};
Physical Surface("xmin") = {1};
Physical Surface("xmax") = {2};
Physical Surface("ymin") = {3};
Physical Surface("ymax") = {4};
Physical Surface("zmin") = {5};
Physical Surface("zmax") = {6};
Physical Volume("gas") = {1};

Field[1] = MathEval;
Field[1].F = Sprintf("min(min(%g + 0.15 * (0.5 - y), %g + 0.12 * (0.5 - x)), %g)", lid_size, jet_size, largest_size);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.OptimizeNetgen = 1;
Mesh.MshFileVersion = 4.1;
Mesh.Binary = 1;

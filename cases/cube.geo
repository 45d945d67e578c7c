// The unit cube in tetrahedra, finer towards the lid.
//   gmsh cube.geo -3 -o cube.msh
SetFactory("OpenCASCADE");
DefineConstant[ lid_size = 0.023, floor_size = 0.07 ];

Box(1) = {-0.5, -0.5, -0.5, 1, 1, 1};
Physical Surface("xmin") = {1};
Physical Surface("xmax") = {2};
Physical Surface("ymin") = {3};
Physical Surface("ymax") = {4};
Physical Surface("zmin") = {5};
Physical Surface("zmax") = {6};
Physical Volume("gas") = {1};

Field[1] = MathEval;
Field[1].F = Sprintf("min(%g + 0.15 * (0.5 - y), %g)", lid_size, floor_size);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.OptimizeNetgen = 1;
Mesh.MshFileVersion = 4.1;
Mesh.Binary = 1;

// The unit cube in tetrahedra, finer towards the lid.
//   gmsh cube.geo -3 -o cube.msh
SetFactory("OpenCASCADE");
DefineConstant[ lid_size = 0.035, floor_size = 0.085 ];

Box(1) = {-0.5, -0.5, -0.5, 1, 1, 1};
Physical Surface("xmin") = {1};
Physical Surface("xmax") = {2};
Physical Surface("ymin") = {3};
Physical Surface("ymax") = {4};
Physical Surface("zmin") = {5};
Physical Surface("zmax") = {6};
Physical Volume("gas") = {1};

MeshSize{ PointsOf{ Surface{3}; } } = floor_size;
MeshSize{ PointsOf{ Surface{4}; } } = lid_size;
Mesh.OptimizeNetgen = 1;
Mesh.MshFileVersion = 4.1;
Mesh.Binary = 1;

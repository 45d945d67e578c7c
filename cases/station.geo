// A simplified model of a space station, not the shape of any real one: pressurised modules, a truss of length 1
// along y, eight solar panels that face the flow and two radiators edge-on to it.
// For Mach 25 along +x at Kn = 1 to 0.01. With Gmsh 4.15 these make 23,823 and 321,433 cells:
//   gmsh station.geo -save -o station.msh
//   gmsh station.geo -save -o station-large.msh -setnumber size 0.0147

SetFactory("OpenCASCADE");
DefineConstant[
  size = 0.045,  // edge length on the wall; every other edge is in proportion
  passes = 3     // of node relocation; if it leaves elements that overlap, change the size a little or use 0
];

reach = 2;          // the gas fills a cylinder of this radius, from x = -reach to reach
truss = 0.04;       // side of the truss
plate = 0.005;      // thickness of the panels and radiators
width = 0.11;       // their width, along y
root = 0.05;        // their distance from the truss's axis
yoke = 0.04;        // width of the strips that hold them
panel = 0.3;        // length of a panel, along z
radiator = 0.2;     // length of a radiator, along x
panel_y[] = {-0.445, -0.29, 0.29, 0.445};
radiator_y[] = {-0.15, 0.15};
depth = 0.03;       // of the layers of cells on each face of a plate
layers = Ceil(depth / (0.6 * size));

// The solid.
Box(1) = {-truss / 2, -0.5, -truss / 2, truss, 1, truss};
Cylinder(2) = {-0.25, 0, 0, 0.6, 0, 0, 0.035};
Cylinder(3) = {-0.17, -0.13, 0, 0, 0.26, 0, 0.025};
Cylinder(4) = {0.26, 0, -0.12, 0, 0, 0.24, 0.025};
For k In {0:3}
  Box(newv) = {-plate / 2, panel_y[k] - yoke / 2, -root, plate, yoke, 2 * root};
  Box(newv) = {-plate / 2, panel_y[k] - width / 2, root, plate, width, panel};
  Box(newv) = {-plate / 2, panel_y[k] - width / 2, -root - panel, plate, width, panel};
EndFor
For k In {0:1}
  Box(newv) = {0, radiator_y[k] - yoke / 2, -plate / 2, root, yoke, plate};
  Box(newv) = {root, radiator_y[k] - width / 2, -plate / 2, radiator, width, plate};
EndFor
parts[] = Volume{:};
parts[] -= 1;
Geometry.OCCUnionUnify = 0;  // keeps the face of a plate apart from that of its yoke
solid[] = BooleanUnion{ Volume{1}; Delete; }{ Volume{parts[]}; Delete; };

// Layers of hexahedra on the panels and of prisms on the radiators.
e = 1e-4;
For side In {-1:1:2}
  at = side * plate / 2;
  faces[] = Surface In BoundingBox{at - e, -1, root - e, at + e, 1, 1};
  faces[] += Surface In BoundingBox{at - e, -1, -1, at + e, 1, -root + e};
  panel_faces[] += faces[];
  Extrude {side * depth, 0, 0} { Surface{faces[]}; Layers{layers}; Recombine; }
  faces[] = Surface In BoundingBox{root - e, -1, at - e, 1, 1, at + e};
  Extrude {0, 0, side * depth} { Surface{faces[]}; Layers{layers}; Recombine; }
EndFor

// Tetrahedra fill the rest. Gmsh puts a pyramid on each quadrangle that they meet.
inner[] = Volume{:};
far = newv;
Cylinder(far) = {-reach, 0, 0, 2 * reach, 0, 0, reach};
BooleanDifference{ Volume{far}; Delete; }{ Volume{inner[]}; }
Delete { Volume{solid[]}; }
outer[] = Surface{:};
outer[] -= Surface In BoundingBox{-1, -1, -1, 1, 1, 1};
wall[] = Abs(CombinedBoundary{ Volume{:}; });
wall[] -= outer[];

Physical Surface("body") = {wall[]};
Physical Surface("farfield") = {outer[]};
Physical Volume("gas") = {Volume{:}};

Recombine Surface{panel_faces[]};

Field[1] = Distance;
Field[1].SurfacesList = {wall[]};
Field[1].Sampling = 80;
Field[2] = MathEval;
Field[2].F = Sprintf("%g * Max(1, 0.8 + F1 / 0.1)", size);
Background Field = 2;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
Mesh.MinimumCirclePoints = 8;

Mesh.MshFileVersion = 4.1;
Mesh.Binary = 1;

// The thinnest cell sets the time step. Netgen's optimiser skips mixed meshes, so these passes remove the slivers.
// They are why the command has -save: -3 would mesh again without them.
Mesh.OptimizePyramids = 1;  // the default tangles tetrahedra
Mesh.OptimizeThreshold = 0.5;
Mesh 3;
For pass In {1:passes}
  OptimizeMesh "Relocate3D";
  OptimizeMesh "Gmsh";
EndFor

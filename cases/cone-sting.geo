// The cone of cone.geo on its sting.
sting = 1;
Include "cone.geo";

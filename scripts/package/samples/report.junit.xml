<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="riptrm: no projection" tests="1" failures="1" errors="0" skipped="0"><testsuite name="geometry" tests="1" failures="1" errors="0" skipped="0" time="0"><testcase classname="riptrm.geometry" name="geometry/projection" time="0"><failure message="The projection of an ambient vector is the tangent vector nearest to it. Fails on sphere">geometry/projection on sphere
  manifold  sphere(2)
  x         [1, 0]
  a         [1, 0]
  measured  the tangent vector nearest to a
  expected  [0, 0]
  actual    [1, 0]
  error     2.5e9 times what is allowed
  replay    npx riptrm replay .riptrm/geometry-projection-sphere-d664dc83.json --module faulty.mjs</failure></testcase>
<system-out>no projection (seed 1, accuracy 1e-10)
Violations found. Laws: 1 failed. Cases: 1.</system-out></testsuite></testsuites>

# Every key of format 1. Later releases must keep reading this file and the workbooks beside it, so never edit them.
format: 1
name: every-key
currency: EUR
structure:
  floors: 4
  floor_height: 6.5
  floors_built: used
  overhang: true
  min_gap: 1.5
  edge_margin: 1
  maintenance_strip: 2
  free_area: [{floor: 1, fraction: 0.25}]
  max_length: 60
  max_width: 48
  side_step: 3
  keep_out: [{x: 0, y: 0, length: 4, width: 3, floors: [1, 2]}, {x: 30, y: 0, length: 2, width: 20}]
modules:
  unit 1.2:
    structure: {floors: 3, overhang: false, min_gap: 0, free_area: [{floor_of: "007", fraction: 0.4}], keep_out: [], max_imbalance: 4}
prices: {land: 400, floor_area: 250.5, floor_fixed: 30000, open_land: 0}
site: {module_gap: 6, max_length: 150, max_width: 120}
risk:
  plateau: 3
  distance: euclidean
  protection: [{name: relief, cost: 8000, credit: 0.98}, {name: relief+detection, cost: 25000, credit: 0.9212}]
equipment:
  - {id: "007", name: Kühler, type: cooler, module: unit 1.2, length: 6, width: 1.5, height: 2, cost: 220000, weight: 14000, clearance: 1}
  - {id: "NO", name: 압축기, module: unit 1.2, length: 7, width: 3, height: 3, weight: 9000, exposure_radius: 14, damage_factor: 0.55,
     protection: [{name: own, cost: 100, credit: 0.9}]}
  - {id: "1E5", name: "=1+1", type: heater, module: south, length: 5, width: 4, height: 10, rotatable: false, floors: [1, 3],
     at: {x: 12.5, y: 8, floor: 1, rotated: false}}
  - {id: V-1, module: south, length: 5, width: 2, height: 2.5,
     dow: {material: propane, penalties: {leakage: 0.1, access: 0.2, dust: 0}, gauge_pressure: 1500, mass: 20000, heat_of_combustion: 46300}}
  - {id: V-2, module: south, length: 3, width: 3, height: 8, dow: {material_factor: 16, f1: 1.5, f2: 2.25}}
  - {id: "101", module: south, length: 2, width: 2, height: 4,
     blast: {mass: 60, heat_of_combustion: 46300, yield: 0.05, probit: {a: -20.5, b: 2.5}, burst: free_air}}
connections:
  - {from: V-2, to: "101", name: 6"-P-100, pipe_cost: 1200, horizontal_cost: 40, rise_cost: 300, fall_cost: 5, from_height: 1, to_height: 2.5}
  - {from: "007", to: V-1, pipe_cost: 500}
  - {from: V-2, to: "101", pipe_cost: 350}
  - {from: "1E5", to: "NO", pipe_cost: 0}
  - {from: V-1, to: V-2, pipe_cost: 80}
stacks: [["007", "NO"]]
spacing: [{between: [heater, cooler], gap: 15}, {between: ["1E5", V-1], gap: 8}]
elevation: [{above: V-1, below: V-2, by: 4}]

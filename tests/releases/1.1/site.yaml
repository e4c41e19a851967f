# A routed site with the keys that release 1.1 added. Never edit it, or the files beside it.
format: 1
name: routed-site
currency: EUR
structure: {floors: 2, floor_height: 6, min_gap: 2, edge_margin: 1.5, max_weight: 400000}
modules:
  train B: {same_as: train A}
  제어실: {structure: {floors: 1}, at: {x: 500020, y: 6700070, turns: 0, mirrored: false}}
prices:
  land: 400
  floor_area: 100
  open_land: 20
  hook_up: 2000
  pipe: [{size: 2 in, cost: 150}, {size: DN200, cost: 700}]
site:
  module_gap: 7
  boundary: [[500000, 6700000], [500160, 6700000], [500160, 6700080], [500110, 6700120], [500000, 6700120]]
  setback: 5
  wind_from: 270
  fence_overpressure: 60
  features:
    - {id: road, type: road, x: 500000, y: 6700055, length: 160, width: 6, clearance: 2, crossable: true}
    - {id: feed, type: tie-in, x: 500080, y: 6700003}
    - {id: TK-1, name: Product tank, type: tank, x: 500130, y: 6700015, length: 14, width: 14, height: 10, clearance: 5,
       cost: 900000, exposure_radius: 25, damage_factor: 0.5}
risk:
  plateau: 2
  protection: [{name: relief, cost: 8000, credit: 0.98}, {name: relief+detection, cost: 25000, credit: 0.92}]
piping: {diameter: 0.2, gap: 0.1, bend_length: 2, headroom: 2.2, reach: 1.5, rack: {width: 4, low: 5, high: 9, cost: 900}}
equipment:
  - {id: A-V-1, type: vessel, module: train A, length: 5, width: 2, height: 3, cost: 200000, weight: 20000,
     blast: {mass: 80, heat_of_combustion: 46300}}
  - {id: A-E-1, type: exchanger, module: train A, length: 6, width: 1.5, height: 2, cost: 150000, weight: 12000, clearance: 1}
  - {id: A-P-1, type: pump, module: train A, length: 2, width: 1, height: 1.2, cost: 30000, weight: 2000, floors: [1]}
  - {id: B-V-1, type: vessel, module: train B, length: 5, width: 2, height: 3, cost: 200000, weight: 20000,
     blast: {mass: 80, heat_of_combustion: 46300}}
  - {id: B-E-1, type: exchanger, module: train B, length: 6, width: 1.5, height: 2, cost: 150000, weight: 12000, clearance: 1}
  - {id: B-P-1, type: pump, module: train B, length: 2, width: 1, height: 1.2, cost: 30000, weight: 2000, floors: [1]}
  - {id: CR-1, name: "=Control room", type: building, module: 제어실, length: 14, width: 8, height: 4, cost: 800000, weight: 150000,
     max_overpressure: 14}
connections:
  - {from: feed, to: A-E-1, name: L1, size: 6 in, to_height: 1}
  - {from: feed, to: B-E-1, name: L2, size: DN150, to_height: 1, pipe_cost: 650}
  - {from: A-E-1, to: A-V-1, name: L3, size: 4", from_height: 1.5, to_height: 2.5, diameter: 0.25}
  - {from: B-E-1, to: B-V-1, name: L4, size: 4", from_height: 1.5, to_height: 2.5, diameter: 0.25}
  - {from: A-V-1, to: A-P-1, name: L5, size: 1-1/2", from_height: 0.5, to_height: 0.6, gravity: true}
  - {from: B-V-1, to: B-P-1, name: L6, size: 1-1/2", from_height: 0.5, to_height: 0.6, gravity: true}
  - {from: A-P-1, to: TK-1, name: L7, pipe_cost: 120, rise_cost: 30, from_height: 1, to_height: 8}
  - {from: B-P-1, to: TK-1, name: L8, pipe_cost: 120, rise_cost: 30, from_height: 1, to_height: 8}
spacing: [{between: [building, vessel], gap: 20}]
elevation: [{above: A-V-1, below: A-P-1, by: 3}]
upwind: [{keep: CR-1, of: vessel, by: 10}]

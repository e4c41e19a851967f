name: typed
structure: {floors: 3, floor_height: 6, min_gap: 1, access_beyond: 3}
modules:
  cold: {structure: {access_beyond: 0}}
site:
  module_gap: 9
  features:
    - {id: road, type: road, x: 0, y: -20, length: 100, width: 6}
    - {id: tie-in, x: -10, y: 0}
    - id: tank
      x: 80
      y: 60
      length: 10
      width: 10
      frequency: 0.002
      scenarios: [{name: pool fire, exposure_radius: 30, damage_factor: 0.5}]
risk: {years: 25, frequency: 0.0001}
piping: {drop: 0.5}
types:
  pump: {length: 2, width: 1, height: 1, floors: [1], clearance: 0.5, side_by_side: true, access: {back: 2.5}}
  exchanger 1.5: {open_above: true, rotatable: false, access: {front: 110%, left: 1}}
  compressor:
    max_from_edge: 8
    protection: [{name: wall, cost: 1000, credit: 0.5}]
    scenarios:
      - {name: fire, frequency: 0.001, dow: {material: propane, penalties: {leakage: 0.3, access: 0.2}}}
      - {name: blast, frequency: 0.00001, blast: {mass: 100, heat_of_combustion: 46000}}
equipment:
  - {id: P-1A, type: pump, module: hot}
  - {id: P-1B, type: pump, module: hot, length: 2.5}
  - {id: P-2, type: pump, module: hot, clearance: 0, side_by_side: false, access: {}}
  - {id: E-1, type: exchanger 1.5, module: hot, length: 6, width: 1, height: 1, at: {turns: 2}}
  - {id: E-2, type: exchanger 1.5, module: hot, length: 6, width: 1, height: 1, open_above: false, rotatable: true,
     access: {front: 7.125, right: 12.5%}}
  - {id: K-1, type: compressor, module: cold, length: 5, width: 3, height: 3}
  - {id: K-2, type: compressor, module: cold, length: 5, width: 3, height: 3, scenarios: []}
  - {id: K-3, type: compressor, module: cold, length: 5, width: 3, height: 3, exposure_radius: 9, damage_factor: 0.5}
  - id: V-1
    module: hot
    length: 3
    width: 3
    height: 4
    frequency: 0.003
    scenarios:
      - {name: fire, exposure_radius: 20, damage_factor: 0.6}
      - {name: blast, frequency: 0, blast: {mass: 50, heat_of_combustion: 46000, yield: 0.1}}
connections:
  - {from: tie-in, to: V-1, pipe_cost: 100, to_side: top}
  - {from: V-1, to: P-1A, pipe_cost: 100, gravity: true, to_side: front}
  - {from: V-1, to: P-1B, pipe_cost: 100, drop: 0}
  - {from: V-1, to: P-2, pipe_cost: 100, drop: 2}
  - {from: P-1A, to: E-1, pipe_cost: 100, from_side: top, to_side: left}
  - {from: E-2, to: K-1, pipe_cost: 100, from_side: back}
  - {from: K-2, to: K-3, pipe_cost: 100, from_side: right}
rows:
  - [E-1, E-2]
  - [K-1, K-3, K-2]
near:
  - {keep: compressor, of: road, within: 40}
  - {keep: P-2, of: V-1, within: 5}

# A small LPG stabiliser that uses the practical rules. The figures are plausible, not from a real project.
# Lengths are metres and masses kilograms. docs/plant-file.md lists every key.
format: 1
name: practical
currency: USD

structure:              # holds for every module
  floors: 3
  floor_height: 6
  floors_built: used    # pay only up to the highest floor that something stands on
  overhang: true        # the column may rise above the top floor
  min_gap: 1.5
  edge_margin: 1
  side_step: 3          # column grid: both sides are multiples of 3 m

modules:                # what differs in one module
  fractionation:
    structure:
      max_length: 30
      max_width: 24
      max_imbalance: 3  # the centre of gravity stays within 3 m of the middle
      keep_out:         # a lay-down area in the corner, at grade
        - {x: 0, y: 0, length: 5, width: 4, floors: [1]}
  compression:
    structure:
      floors: 2
      maintenance_strip: 4
      free_area:        # room to pull the compressor's rotor
        - {floor_of: K-201, fraction: 0.4}

prices: {land: 400, floor_area: 250, floor_fixed: 30000, open_land: 100}
site: {module_gap: 6, max_length: 90, max_width: 60}

risk:
  plateau: 3
  distance: euclidean   # a fire does not follow the pipe rack
  protection:           # each hazard gets the option that is cheapest overall
    - {name: relief, cost: 8000, credit: 0.98}
    - {name: relief+detection, cost: 25000, credit: 0.9212}

equipment:
  # An existing heater: it stays where it is.
  - {id: H-101, name: Reboiler heater, type: heater, module: fractionation, length: 5, width: 4, height: 10,
     cost: 650000, weight: 40000, rotatable: false, at: {x: 3.5, y: 8, floor: 1}}
  - {id: C-101, name: Stabiliser, type: column, module: fractionation, length: 2.4, width: 2.4, height: 24,
     cost: 900000, weight: 65000, clearance: 1, floors: [1]}
  - {id: E-101, name: Overhead condenser, type: exchanger, module: fractionation, length: 6, width: 1.5, height: 2,
     cost: 220000, weight: 14000, clearance: 1}
  - id: V-101
    name: Reflux drum
    type: drum
    module: fractionation
    length: 5
    width: 2
    height: 2.5
    cost: 120000
    weight: 18000
    dow:                # radius and damage factor from Dow's Fire and Explosion Index
      material: LPG
      penalties: {handling_and_transfer: 0.5, drainage: 0.25, pressure: 0.45, quantity: 0.6, leakage: 0.1}
  - {id: P-101, name: Reflux pump, type: pump, module: fractionation, length: 2.2, width: 1, height: 1.2,
     cost: 60000, weight: 1500, clearance: 1, floors: [1]}

  - {id: V-201, name: Suction drum, type: drum, module: compression, length: 1.8, width: 1.8, height: 4.5,
     cost: 80000, exposure_radius: 14, damage_factor: 0.55}
  - id: K-201
    name: Off-gas compressor
    type: compressor
    module: compression
    length: 7
    width: 3
    height: 3
    cost: 2400000
    clearance: 1.5
    blast: {mass: 60, heat_of_combustion: 46300, yield: 0.03}  # a damage curve from TNT equivalence
    protection:         # its own options, instead of those under `risk`
      - {name: relief, cost: 8000, credit: 0.98}
      - {name: relief+shutdown, cost: 45000, credit: 0.9604}
  - {id: L-201, name: Compressor hoist, type: crane, module: compression, length: 8, width: 4, height: 2, cost: 90000}
  - {id: E-201, name: Aftercooler, type: exchanger, module: compression, length: 4.5, width: 1.2, height: 1.6,
     cost: 140000}

stacks:                 # bottom to top
  - [K-201, L-201]

spacing:                # in plan, whatever the floors and modules; by type or by id
  - {between: [heater, pump], gap: 15}
  - {between: [heater, compressor], gap: 15}
  - {between: [H-101, drum], gap: 8}

elevation:
  - {above: V-101, below: P-101, by: 4}  # pump suction
  - {above: E-101, below: V-101, by: 1}  # the condensate drains by gravity

connections:            # prices are per metre; heights are of nozzles above the item's foot
  - {from: C-101, to: H-101, name: Reboiler feed, pipe_cost: 700, from_height: 1, to_height: 2}
  - {from: H-101, to: C-101, name: Reboiler return, pipe_cost: 1100, from_height: 8, to_height: 4}
  - {from: C-101, to: E-101, name: Overhead vapour, pipe_cost: 900, from_height: 24, to_height: 2}
  - {from: E-101, to: V-101, name: Condensate, pipe_cost: 500, to_height: 2.5}
  - {from: V-101, to: P-101, name: Pump suction, pipe_cost: 450, to_height: 0.5}
  - {from: P-101, to: C-101, name: Reflux, pipe_cost: 350, horizontal_cost: 40, rise_cost: 300, to_height: 22}
  - {from: V-101, to: V-201, name: Off-gas, pipe_cost: 400, from_height: 2.5, to_height: 3}
  - {from: V-201, to: K-201, name: Compressor suction, pipe_cost: 600, from_height: 4.5, to_height: 2}
  - {from: K-201, to: E-201, name: Compressor discharge, pipe_cost: 650, from_height: 2, to_height: 1.6}
  - {from: E-201, to: V-201, name: Spill-back, pipe_cost: 250, to_height: 3}

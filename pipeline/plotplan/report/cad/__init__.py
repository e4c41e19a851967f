"""The plot plan for CAD: survey coordinates in metres, with layers by floor and kind."""

namespace Composable.Authoring;

/// <summary>A component that writes directions at <see cref="Stage.Sketch"/>.</summary>
[Contract("a sketch")]
public interface ISketch;

/// <summary>A sketch that can have several columns.</summary>
[Contract("a sketch with several columns")]
public interface IBlockSketch : ISketch;

/// <summary>A component that writes the products Y for the sketch's directions.</summary>
[Contract("a source of curvature products")]
public interface ICurvatureSource;

/// <summary>
/// A sketch whose directions are the columns of the metric's factor at its <see cref="SketchPair{T}.Coordinates"/>.
/// </summary>
[Contract("a sketch that draws from the metric's factor")]
public interface ISelfConditioningSketch : ISketch;

/// <summary>A sketch whose columns are columns of the identity. It calls <see cref="SketchPair{T}.UseCoordinates"/>.</summary>
[Contract("a sketch of coordinates")]
public interface ICoordinateSketch : IBlockSketch;

/// <summary>A component that does something with a sketch.</summary>
[Contract("a metric that learns curvature, or a projection")]
public interface ISketchUser;

/// <summary>
/// A sketch that gives way in a wide run, where the estimator hands over pairs of its own. If it finds <c>BatchNote.IsWide</c> at
/// <see cref="Stage.Initialize"/>, it either clears that, or leaves <see cref="SolverState{T}.Sketch"/> alone for the whole run.
/// </summary>
[Contract("a sketch that can give way to the estimator's pairs")]
public interface IYieldingSketch : ISketch;

namespace Composable.Tests.Support;

[Solver]
internal static partial class DefaultSolver;

[Solver(Dimension = 2)]
internal static partial class PlaneSolver;

[Solver, IdentityMetric, ConstantStep]
internal static partial class Descent;

[Solver, IdentityMetric, AdaptiveStep]
internal static partial class AdaptiveDescent;

[Solver, Svrg, BlockLbfgs(Memory = 5), PreviousDirectionsSketch(Size = 4), GeometricAverage(Beta = 0.5)]
internal static partial class ExampleSolver;

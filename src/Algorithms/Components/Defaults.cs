using Composable;

[assembly: DefaultComponent(typeof(UnconstrainedAttribute), 1)]

[assembly: DefaultComponent(typeof(FullGradientAttribute), 2)]
[assembly: DefaultComponent(typeof(SvrgAttribute), 1)]

[assembly: DefaultComponent(typeof(UniformSamplingAttribute), 4, Suits = typeof(IBatchGradient))]
[assembly: DefaultComponent(typeof(StratifiedSamplingAttribute), 3, Suits = typeof(ILearningMetric))]
[assembly: DefaultComponent(typeof(MixedSamplingAttribute), 2, Suits = typeof(ISmoothnessScale))]
[assembly: DefaultComponent(typeof(UniformSamplingAttribute), 1)]

[assembly: DefaultComponent(typeof(SecantSketchAttribute), 2, Suits = typeof(IExactEstimator))]
[assembly: DefaultComponent(typeof(AveragedIteratesSketchAttribute), 1)]
[assembly: DefaultComponent(typeof(CoordinateSketchAttribute), 0, Suits = typeof(IProjection<>))]
[assembly: DefaultComponent(typeof(SelfConditioningSketchAttribute), -1)]
[assembly: DefaultComponent(typeof(PartitionSketchAttribute), -2)]

[assembly: DefaultComponent(typeof(HessianProductsAttribute), -1)]

[assembly: DefaultComponent(typeof(AdaptiveInitialMetricAttribute), 2, Suits = typeof(ILearningMetric))]
[assembly: DefaultComponent(typeof(IdentityInitialMetricAttribute), 1)]

[assembly: DefaultComponent(typeof(BlockLbfgsAttribute), 3, Suits = typeof(IBlockSketch))]
[assembly: DefaultComponent(typeof(LbfgsAttribute), 2)]
[assembly: DefaultComponent(typeof(FactoredBlockLbfgsAttribute), -1)]
[assembly: DefaultComponent(typeof(IdentityMetricAttribute), -2)]
[assembly: DefaultComponent(typeof(NewtonCgAttribute), -3)]

[assembly: DefaultComponent(typeof(SystemProjectionAttribute), 1)]
[assembly: DefaultComponent(typeof(InverseProjectionAttribute), 1)]
[assembly: DefaultComponent(typeof(BlockProjectionAttribute), -1)]

[assembly: DefaultComponent(typeof(TrustRegionAttribute), 4, Suits = typeof(IModelMetric))]
[assembly: DefaultComponent(typeof(WolfeLineSearchAttribute), 3)]
[assembly: DefaultComponent(typeof(DecayingStepAttribute), 2, Suits = typeof(IBatchGradient))]
[assembly: DefaultComponent(typeof(AdaptiveStepAttribute), 1)]

[assembly: DefaultComponent(typeof(LastIterateAttribute), 1)]

[assembly: DefaultComponent(typeof(GaussNewtonTestAttribute), 2, Suits = typeof(ILinearizedMetric<>))]
[assembly: DefaultComponent(typeof(ToleranceTestAttribute), 1)]
[assembly: DefaultComponent(typeof(ResidualTestAttribute), 1)]

[assembly: DefaultComponent(typeof(NewtonExaminationAttribute), -1)]

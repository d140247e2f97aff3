using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;

if (args is ["experiments", .. var names])
    return Composable.Benchmarks.Experiments.Suite.Run(names);

if (args is ["workload", string file])
    return Composable.Benchmarks.Workload.Run(file);

if (args is ["drift"])
    return Composable.Benchmarks.Peers.Drift.Run();

// In process, so that a peer and its rival run moments apart, under the same noise.
var job = Job.Default
    .WithToolchain(InProcessEmitToolchain.Instance)
    .WithWarmupCount(4)
    .WithIterationCount(9)
    .WithIterationTime(Perfolizer.Horology.TimeInterval.FromMilliseconds(150));
BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(args, DefaultConfig.Instance.AddJob(job));
return 0;

using System.Diagnostics;

namespace Composable.Benchmarks.Experiments;

/// <summary>Re-runs the papers' experiments, and writes a page of tables and plots for each.</summary>
internal static class Suite
{
    private static readonly Dictionary<string, Action<Page>> All = new()
    {
        ["block-bfgs"] = BlockBfgsExperiments.Run,
        ["block-bfgs-controls"] = BlockBfgsExperiments.RunControls,
        ["revisited"] = RevisitedExperiments.Run,
        ["revisited-controls"] = RevisitedExperiments.RunControls,
        ["accelerated-bfgs"] = AcceleratedBfgsExperiments.Run,
        ["online-lbfgs"] = OnlineExperiments.Run,
        ["online-lbfgs-controls"] = OnlineExperiments.RunControls,
        ["inversion"] = InversionExperiments.Run,
    };

    public static int Run(string[] names)
    {
        if (DataSets.Folder is null || names.Except(All.Keys).Any() || !Directory.Exists("docs"))
        {
            Console.Error.WriteLine($"Run this in the repository's root with COMPOSABLE_DATA set. Name any of: {string.Join(", ", All.Keys)}.");
            return 2;
        }

        foreach (string name in names.Length > 0 ? names : [.. All.Keys])
        {
            var clock = Stopwatch.StartNew();
            var page = new Page(name);
            All[name](page);
            page.Save();
            Console.WriteLine($"{name}: {clock.Elapsed.TotalSeconds:0} s");
        }

        return 0;
    }
}

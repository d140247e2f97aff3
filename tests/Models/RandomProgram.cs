using System.Text;
using System.Text.RegularExpressions;
using Composable.Tests.Language;

namespace Composable.Tests.Models;

/// <summary>A seeded formula over the data that <c>Sources/Host.txt</c> and a <see cref="Case"/> share. Its values stay small, and its indices in range.</summary>
internal sealed partial class RandomProgram
{
    /// <summary>No model has a smaller <c>width</c>, so an index below this is in range.</summary>
    private const int LeastWidth = 5;

    /// <summary>One statement or expression in so many comes from a construct, which leaves room for loops and branches around them.</summary>
    private const int ConstructOdds = 3;

    private readonly StringBuilder _text = new();
    private readonly Random _random;
    private readonly RandomProgramConstruct[] _constructs;
    private readonly int _deepestBlock, _deepestTerm;

    /// <summary>Whether the row may pick scratch and variables, which keeps the rows out of vector lanes.</summary>
    private readonly bool _picksFreely;

    private List<string> _reals = ["a", "b", "c"];

    /// <summary>The integers in scope that are below <c>width</c> and the same for all rows.</summary>
    private List<string> _counters = [];

    /// <summary>The reads that are in range only here.</summary>
    private List<string> _reads = [];

    private int _names;

    private RandomProgram(int seed, int constructs, int statements, int deepestBlock, int deepestTerm)
    {
        _random = new Random(seed);
        _picksFreely = seed % 3 == 0;
        _deepestBlock = deepestBlock;
        _deepestTerm = deepestTerm;

        // The first goes by the seed, so that any run of seeds has each construct in turn.
        var all = RandomProgramConstruct.All;
        _constructs = [.. Enumerable.Range(0, constructs).Select(k => k == 0 ? all[seed % all.Length] : Any(all)).Distinct()];
        Name = $"Seed{seed}";
        Types = string.Join('\n', _constructs.Select(construct => Fill(construct.Types, depth: 0)));
        Write(statements);
    }

    public string Name { get; }

    /// <summary>The statements of a method of <c>x</c> and <c>row</c>.</summary>
    public string Body => _text.ToString();

    /// <summary>What the statements need beside the model.</summary>
    public string Types { get; }

    [GeneratedRegex(@"\$[a-z]+")]
    private static partial Regex Hole { get; }

    /// <summary>Deep loops, branches and scratch, with no types or helpers.</summary>
    public static RandomProgram Plain(int seed) => new(seed, constructs: 0, statements: 4, deepestBlock: 3, deepestTerm: 2);

    /// <summary>Constructs among loops and branches. It is small, since hundreds are compiled.</summary>
    public static RandomProgram Mixed(int seed) => new(seed, constructs: 2, statements: 2, deepestBlock: 2, deepestTerm: 1);

    public Case AsCase(Form form) => new(Name, form, IsNeeded: true, $"{Body}{Case.TypesMark}\n{Types}\n");

    private void Write(int statements)
    {
        Line("#pragma warning disable CS0162 // Some conditions are constant.");
        Line("double a = x[0] * y[row], b = x[1], c = 0.5;");
        Line($"Span<double> u = stackalloc double[width], v = {Any("stackalloc", "new")} double[width];");
        foreach (var construct in _constructs)
            Line(Fill(construct.Setup, depth: 0));

        Statements(statements, depth: 0, isInLoop: false);
        foreach (var construct in _constructs)
            Statement(construct);

        string results = string.Concat(_constructs.Select(construct => $" + {Fill(Any(construct.Reals), depth: 0)}"));
        Line($"return (a * b) + Math.Sin(c) + TensorPrimitives.Dot(u, x[width..]) + (v[{Index()}] * a){results};");
    }

    private string Fill(string template, int depth) => Hole.Replace(template, hole => hole.Value switch
    {
        "$real" => Real(depth),
        "$small" => $"Math.Sin({Real(depth)})",
        "$datum" => Datum(),
        "$place" => Any(Any(_reals), Scratch()),
        "$count" => $"({Any(Shared(), Picked())}) % 3",
        "$if" => Condition(),
        "$pq" => OfParameters(),
        _ => throw new ArgumentException($"{hole.Value} is no hole.", nameof(template)),
    });

    private bool UsesConstruct() => _constructs.Length > 0 && _random.Next(ConstructOdds) == 0;

    private void Line(string line) => _text.AppendLine(line);

    private T Any<T>(params IReadOnlyList<T> choices) => choices[_random.Next(choices.Count)];

    private string Fresh(string stem) => $"{stem}{_names++}";
}

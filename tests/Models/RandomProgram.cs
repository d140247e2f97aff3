using System.Text;

namespace Composable.Tests.Models;

/// <summary>Writes the statements of a seeded <c>Term</c> for <c>Sources/Host.txt</c>. Its values stay small, and its indices in range.</summary>
internal sealed class RandomProgram
{
    private const int DeepestBlock = 3;

    private readonly StringBuilder _text = new();
    private readonly Random _random;

    /// <summary>Whether the row may pick scratch and variables, which keeps the rows out of vector lanes.</summary>
    private readonly bool _picksFreely;

    private List<string> _reals = ["a", "b", "c"];

    /// <summary>The integers in scope that are below <c>width</c> and the same for all rows.</summary>
    private List<string> _counters = [];

    /// <summary>The reads that are in range only here.</summary>
    private List<string> _reads = [];

    private int _names;

    private RandomProgram(int seed)
    {
        _random = new Random(seed);
        _picksFreely = seed % 3 == 0;
    }

    public static string Write(int seed)
    {
        var program = new RandomProgram(seed);
        program.Line("#pragma warning disable CS0162 // Some conditions are constant.");
        program.Line("double a = x[0] * y[row], b = x[1], c = 0.5;");
        program.Line($"Span<double> u = stackalloc double[width], v = {program.Any("stackalloc", "new")} double[width];");
        program.Statements(4, depth: 0, isInLoop: false);
        program.Line($"return (a * b) + Math.Sin(c) + TensorPrimitives.Dot(u, x[width..]) + (v[{program.Index()}] * a);");
        return program._text.ToString();
    }

    private void Line(string line) => _text.AppendLine(line);

    private string Any(params List<string> choices) => choices[_random.Next(choices.Count)];

    private string Fresh(string stem) => $"{stem}{_names++}";

    private string Shared() => _counters.Count == 0 || _random.Next(4) == 0
        ? $"{_random.Next(9)}"
        : Any(_counters) is var counter ? Any(counter, counter, counter, $"width - 1 - {counter}", $"({counter} + 2) % width") : "";

    private string Picked() => Any("pick[row]", $"picks[row * width + {Shared()}]", "row % width", "visits[row].Ward");

    private string Index() => _picksFreely && _random.Next(3) == 0 ? Picked() : Shared();

    private string Scratch() => $"{Any("u", "v")}[{Index()}]";

    private string Datum() => _reads.Count > 0 && _random.Next(2) == 0 ? Any(_reads) : Any(
        "y[row]", $"data[row * width + {Shared()}]", $"data[row * width + {Picked()}]", $"grid[row, {Shared()}]",
        $"singles[row * width + {Shared()}]", "list[row]", "visits[row].Age", "(0.1 * pick[row])", "0.75");

    private string Real(int depth) => _random.Next(depth == 0 ? 6 : 16) switch
    {
        0 or 1 => Any(_reals),
        2 => $"x[{Any("", "width + ")}{Index()}]",
        3 => _counters.Count == 0 && _reads.Count == 0 ? $"x[{Picked()}]" : Any(_reals),
        4 => Scratch(),
        5 => Datum(),
        6 or 7 => $"({Real(depth - 1)} {Any("+", "-")} {Real(depth - 1)})",
        8 or 9 or 10 => $"({Real(depth - 1)} * {Real(depth - 1)})",
        11 => $"({Real(depth - 1)} / (2 + Math.Cos({Real(depth - 1)})))",
        12 => $"Math.{Any("Log", "Sqrt")}(1 + Math.Pow({Real(depth - 1)}, 2))",
        13 => $"Math.{Any("Max", "Min")}({Real(depth - 1)}, {Real(depth - 1)})",
        14 => $"({Condition()} ? {Real(depth - 1)} : {Real(depth - 1)})",
        _ => $"(y[row] > 0 ? Math.Sqrt(y[row]) * {Real(depth - 1)} : {Real(0)})",
    };

    private string Bounded() => $"{Any("Math.Sin", "Math.Tanh", "Math.Atan", "StableMath.Sigmoid")}({Real(2)})";

    private string Condition() => _random.Next(8) switch
    {
        0 or 1 => $"{Datum()} > 0.2",
        2 => Any("flag[row]", "!flag[row]", "width > 3", "width < 3"),
        3 => $"{Shared()} {Any("==", "<", ">=")} {Picked()}",
        4 => $"{Real(0)} < 0.123",
        5 => $"{Shared()} % 2 == 0",
        6 => $"(series[row].Length > 2 && series[row][2] > {Real(0)})",
        _ => $"({Condition()} {Any("||", "&&")} {Condition()})",
    };

    private void Statements(int count, int depth, bool isInLoop)
    {
        for (int done = 0; done < count; done++)
            Statement(depth, isInLoop);
    }

    private void Block(string header, int depth, bool isInLoop, string? counter = null, string? read = null, string first = "")
    {
        var outer = (_reals, _counters, _reads);
        _reals = [.. _reals];
        _counters = counter is null ? _counters : [.. _counters, counter];
        _reads = read is null ? _reads : [.. _reads, read];
        Line($"{header} {{ {first}");
        Statements(_random.Next(1, 4), depth + 1, isInLoop);
        Line("}");
        (_reals, _counters, _reads) = outer;
    }

    private void Statement(int depth, bool isInLoop)
    {
        switch (depth == 0 ? _random.Next(4, 16) : _random.Next(depth < DeepestBlock ? 13 : 9))
        {
            case 0 or 1:
                Line($"{Any(_reals)} {Any("+=", "-=")} 0.1 * {Any(Bounded(), $"x[{Index()}] * {Datum()}")};");
                break;
            case 2 or 4:
                Line($"{Any(_reals)} {Any("=", "=", "*=")} {Bounded()};");
                break;
            case 3 or 5:
                Line($"{Scratch()} {Any("=", "=", "+= 0.1 *", "*=")} {Bounded()};");
                break;
            case 6:
                string local = Fresh("t");
                Line($"double {local} = {Bounded()}; c += 0.1 * {local} * {local};");
                _reals.Add(local);
                break;
            case 7:
                Line($"if ({Condition()}) {(isInLoop && _random.Next(5) > 0 ? Any("break", "continue") : $"return a + b * {Real(1)}")};");
                break;
            case 8:
                Line(Any(
                    "(a, b) = (b, a);", $"({Scratch()}, c) = (c, {Scratch()});", $"u.Fill({Bounded()});", "v[2..5].Clear();", "u.CopyTo(v);",
                    "u[..^1].CopyTo(u[1..]);", "x.Slice(3, width).CopyTo(v);", "b = Math.Tanh(TensorPrimitives.SumOfSquares(v));"));
                break;
            case 9:
                Block($"if ({Condition()})", depth, isInLoop);
                if (_random.Next(2) == 0)
                    Block("else", depth, isInLoop);
                break;
            default:
                Loop(depth);
                break;
        }
    }

    private void Loop(int depth)
    {
        string i = Fresh("i"), limit = Any("width", "width", "3", "pick[row]", Shared());
        switch (_random.Next(8))
        {
            case 0:
                Block($"foreach (double {i} in series[row])", depth, isInLoop: true, read: i);
                break;
            case 1:
                Block($"for (int {i} = {Any("0", "1", "pick[row]")}; {i} < series[row].Length; {i}++)", depth, isInLoop: true, read: $"series[row][{i}]");
                break;
            case 2:
                Line($"int {i} = -1;");
                Block($"while ({i} + 1 < {limit} && {Condition()})", depth, isInLoop: true, read: $"grid[row, {i}]", first: $"{i}++;");
                break;
            case 3:
                Block($"for (int {i} = width - 1; {i} >= {limit}; {i} -= {Any("1", "2")})", depth, isInLoop: true, counter: i);
                break;
            case 4:
                Line($"for (int {i} = 0; {i} < {limit}; {i}++) {Any($"u[{i}] =", $"v[{i}] += 0.1 *", "a += 0.1 *")} "
                    + $"Math.Sin(x[{Any("", _picksFreely ? "pick[row] + " : "2 + ")}{i}] * {Any($"data[row * width + {i}]", $"u[{i}]", $"v[{i}]", "b")});");
                break;
            default:
                Block($"for (int {i} = 0; {i} < {limit}; {i}++)", depth, isInLoop: true, counter: i);
                break;
        }
    }
}

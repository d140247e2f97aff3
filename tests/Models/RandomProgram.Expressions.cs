namespace Composable.Tests.Models;

// The indices, reals and conditions of a program.
internal sealed partial class RandomProgram
{
    private string Shared() => _counters.Count == 0 || _random.Next(4) == 0
        ? $"{_random.Next(LeastWidth)}"
        : Any(_counters) is var counter ? Any(counter, counter, counter, $"width - 1 - {counter}", $"({counter} + 2) % width") : "";

    private string Picked() => Any("pick[row]", $"pick[(row + {Shared()}) % y.Length]", "row % width");

    private string Index() => _picksFreely && _random.Next(3) == 0 ? Picked() : Shared();

    private string Scratch() => $"{Any("u", "v")}[{Index()}]";

    private string Datum() => _reads.Count > 0 && _random.Next(2) == 0 ? Any(_reads) : Any(
        "y[row]", $"data[row * width + {Shared()}]", $"data[row * width + {Picked()}]", $"grid[row, {Shared()}]",
        $"singles[row * width + {Shared()}]", "list[row]", "Math.Sin(row)", "(0.1 * pick[row])", "0.75");

    private string Real(int depth) => depth > 0 && UsesConstruct() ? Fill(Any(Any(_constructs).Reals), depth - 1) : PlainReal(depth);

    private string PlainReal(int depth) => _random.Next(depth == 0 ? 6 : 16) switch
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

    private string Bounded() => $"{Any("Math.Sin", "Math.Tanh", "Math.Atan", "StableMath.Sigmoid")}({Real(_deepestTerm)})";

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

    /// <summary>A small function of a helper's parameters <c>p</c> and <c>q</c>.</summary>
    private string OfParameters() => Any(
        "Math.Sin(p + q)", "Math.Cos(p * q)", "(0.5 * p - 0.25 * q)", "(p / (2 + q * q))", "Math.Tanh(q - p * p)", "(p < 0.123 ? 0.5 * q : Math.Atan(p * q))");
}

namespace Composable.Tests.Models;

// The assignments, branches, jumps and loops of a program.
internal sealed partial class RandomProgram
{
    private void Statements(int count, int depth, bool isInLoop)
    {
        for (int done = 0; done < count; done++)
        {
            if (UsesConstruct())
                Statement(Any(_constructs));
            else
                Statement(depth, isInLoop);
        }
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

    private void Statement(RandomProgramConstruct construct) => Line(Fill(Any(construct.Statements), depth: 1));

    private void Statement(int depth, bool isInLoop)
    {
        switch (depth == 0 ? _random.Next(4, 16) : _random.Next(depth < _deepestBlock ? 13 : 9))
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

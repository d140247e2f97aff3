using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads a method of spans or arrays as the loop that it stands for.</summary>
internal sealed class SpanCalls(Reader reader, IInvocationOperation call)
{
    private readonly IOperation[] _operands = [.. Operands.InOrder(call).Select(Operands.Unwrapped)];

    private SpanReader Spans => reader.Spans;

    private Term Zero => reader.Graph.Integer(0);

    public Value? Read(Intrinsic intrinsic)
    {
        // Named arguments out of order are left to C#, which knows when to evaluate them.
        bool isInOrder = call.Arguments.Select(static (argument, position) => argument.Parameter?.Ordinal == position).All(static holds => holds);
        bool isLive = reader.Touches(call) || (intrinsic is Intrinsic.Slice or Intrinsic.Size && reader.TypeOf(_operands[0]).HasView());
        return intrinsic switch
        {
            _ when !isLive || !isInOrder => null,
            Intrinsic.Slice => Slice(Spans.ViewOrEmpty(reader.Read(_operands[0]), reader.TypeOf(_operands[0])!) with { Exists = null }),
            Intrinsic.Size => Size(Spans.ViewOf(_operands[0]), reader.Integer(_operands[1])),
            Intrinsic.Duplicate => reader.OpenRegion(call) is { } region
                ? Spans.Duplicate(Spans.ViewOf(_operands[0]), reader.Layouts.ItemsOf(region))
                : null,
            Intrinsic.Rewrite => Rewrite(Spans.ViewOf(_operands[0])),
            _ => Copy(Spans.ViewOf(_operands[0])),
        };
    }

    private View Slice(View view) => _operands switch
    {
        [_] => view,
        [_, var range] when range.Type.Is("System.Range") => Spans.Slice(view, range),
        [_, var first] => From(view, Spans.Offset(first, view.Length)),
        _ => Spans.Slice(view, reader.Integer(_operands[1]), reader.Integer(_operands[2])),
    };

    private View From(View view, Term start) => Spans.Slice(view, start, view.Length - start);

    private Term Size(View view, Term dimension)
    {
        var sizes = view.Sizes ?? [view.Length];
        reader.Code.Add(new Check(dimension, Zero.Of(sizes.Length)));
        var size = sizes[0];
        for (int axis = 1; axis < sizes.Length; axis++)
        {
            var isAsked = dimension.IsEqualTo(Zero.Of(axis));
            if (isAsked != reader.Graph.Never)
                size = isAsked.Choose(sizes[axis], size);
        }

        return call.TargetMethod.Name == "GetUpperBound" ? -1 + size : size;
    }

    private Term Rewrite(View view)
    {
        string name = call.TargetMethod.Name;
        var element = reader.TypeOf(_operands[0]).Element()!;
        var value = name == "Fill" ? reader.Read(Operands.InOrder(call)[1]) : reader.Expressions.Default(element);
        if (_operands.Length > 2)
            view = Spans.Slice(view, reader.Integer(_operands[^2]), reader.Integer(_operands[^1]));

        var before = name == "Reverse" ? Snapshot(view) : null;
        reader.Code.For(view.Length, index => Spans.At(view, index).Set(before is null ? value : Spans.At(before, -1 + view.Length - index).Get()));
        return reader.Code.Nothing;
    }

    private Term Copy(View from)
    {
        View to;
        if (call.TargetMethod.Name == "CopyTo")
        {
            to = Spans.ViewOf(_operands[1]);
            to = _operands.Length > 2 ? From(to, reader.Integer(_operands[2])) : to;
        }
        else
        {
            bool hasStarts = _operands.Length > 3;
            from = hasStarts ? From(from, reader.Integer(_operands[1])) : from;
            to = Spans.ViewOf(_operands[hasStarts ? 2 : 1]);
            to = hasStarts ? From(to, reader.Integer(_operands[3])) : to;
            var length = reader.Integer(_operands[^1]);
            reader.Code.ThrowIf(from.Length < length, "The source is too short.");
            from = Spans.Slice(from, Zero, length);
        }

        if (from.Length != to.Length)
            reader.Code.ThrowIf(to.Length < from.Length, "The destination is too short.");

        // The two may overlap, if they are of one region or both plain.
        Spans.CopyElements(from.Memory == to.Memory || (from.Source is not null && to.Source is not null) ? Snapshot(from) : from, to);
        return reader.Code.Nothing;
    }

    /// <summary>The elements as they are now, in scratch that nothing else can reach.</summary>
    private View Snapshot(View view)
    {
        var layout = view.Memory?.Element ?? new WordLayout(reader, reader.TypeOf(_operands[0]).Element()!);
        return Spans.Duplicate(view, Memory.InScratch(layout));
    }
}

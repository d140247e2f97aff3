using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads the methods of spans, arrays and <c>TensorPrimitives</c> as the loops that they stand for.</summary>
internal sealed class SpanCalls(Reader reader)
{
    private SpanReader Spans => reader.Spans;

    public Value? Read(IInvocationOperation call)
    {
        var type = call.TargetMethod.ContainingType;
        bool isKnown = type.IsSpan() || type.Is("System.Array") || type.Is("System.MemoryExtensions")
            || type.Is("System.Numerics.Tensors.TensorPrimitives");
        var arguments = call.Arguments.OrderBy(static argument => argument.Parameter?.Ordinal).Select(static argument => argument.Value);
        IOperation[] operands = [.. arguments.Prepend(call.Instance).OfType<IOperation>().Select(Unboxed)];
        if (!isKnown || operands.Length == 0 || !operands[0].Type.HasView())
            return null;

        var view = Spans.ViewOf(operands[0]);
        var rest = operands.Skip(1).ToArray();
        return Part(call.TargetMethod.Name, view, rest)
            ?? (view.Cell.Holds == Kind.Real ? Reduce(call, view, rest) ?? Write(call, view, rest) : null);
    }

    /// <summary>The methods of <c>Array</c> take their arrays as that type.</summary>
    private static IOperation Unboxed(IOperation operand) =>
        operand is IConversionOperation cast && cast.Type.Is("System.Array") ? cast.Operand : operand;

    private Value? Part(string name, View view, IOperation[] rest) => (name, rest) switch
    {
        ("AsSpan", []) => view,
        ("AsSpan", [var range]) when range.Type.Is("System.Range") => Spans.Slice(view, range),
        ("AsSpan" or "Slice", [var first]) => From(view, Spans.Offset(first, view)),
        ("AsSpan" or "Slice", [var first, var length]) => Spans.Slice(view, reader.Integer(first), reader.Integer(length)),
        ("GetLength", [{ ConstantValue.Value: 0 }]) => view.Grid?.Rows ?? view.Length,
        ("GetLength", [{ ConstantValue.Value: 1 }]) when view.Grid is { } grid => grid.Columns,
        ("GetUpperBound", [_]) when Part("GetLength", view, rest) is Scalar length => -1 + length.Term,
        _ => null as Value,
    };

    private View From(View view, Term start) => Spans.Slice(view, start, view.Length - start);

    private Value? Reduce(IInvocationOperation call, View view, IOperation[] rest)
    {
        Term At(View span, Term index) => reader.As(Kind.Real, Spans.At(span, index).Get());
        switch (call.TargetMethod.Name, rest)
        {
            case ("Sum", []):
                return Sum(call, view, index => At(view, index));
            case ("SumOfSquares", []):
                return Sum(call, view, index => Functions.Power(At(view, index), reader.Graph.Constant(2)));
            case ("Dot", [var second]):
                var other = Spans.ViewOf(second);
                if (view.Length != other.Length)
                    reader.Code.ThrowIf(!view.Length.IsEqualTo(other.Length), "The spans of a dot product must have the same length.");

                return Sum(call, view, index => At(view, index) * At(other, index));
            default:
                return null;
        }
    }

    private Term Sum(IInvocationOperation call, View view, Func<Term, Term> term)
    {
        var sum = reader.Code.Variable("sum", reader.Graph.Constant(0));
        reader.Code.For(view.Length, index => reader.Code.Add(new Store(sum, term(index), Adds: true)));
        return reader.Rounded(call.Type, reader.Code.Load(sum));
    }

    private Value? Write(IInvocationOperation call, View view, IOperation[] rest)
    {
        View Range(View whole, IOperation first, Term length) => Spans.Slice(whole, reader.Integer(first), length);
        switch (call.TargetMethod.Name, rest)
        {
            case ("ToArray", []):
                return reader.Choices.IsPlain(call.Syntax) ? null : Spans.Duplicate(view);
            case ("Reverse", []) when reader.Choices.IsThorough:
                var before = Spans.Duplicate(view);
                reader.Code.For(view.Length, index => Spans.At(view, index).Set(Spans.At(before, -1 + view.Length - index).Get()));
                return reader.Code.Nothing;
            case ("Clear", []):
                return Fill(view, reader.Graph.Constant(0));
            case ("Clear", [var first, var length]):
                return Fill(Range(view, first, reader.Integer(length)), reader.Graph.Constant(0));
            case ("Fill", [var value]):
                return Fill(view, reader.Real(value));
            case ("Fill", [var value, var first, var length]):
                return Fill(Range(view, first, reader.Integer(length)), reader.Real(value));
            case ("CopyTo", [var target]) when target.Type.IsSpan():
                return Copy(view, Spans.ViewOf(target));
            case ("CopyTo", [var target, var first]) when target.Type.HasView():
                return Copy(view, From(Spans.ViewOf(target), reader.Integer(first)));
            case ("Copy", [var target, var length]) when target.Type.HasView():
                return Copy(Spans.Slice(view, reader.Graph.Integer(0), reader.Integer(length)), Spans.ViewOf(target));
            case ("Copy", [var first, var target, var start, var length]) when target.Type.HasView():
                return Copy(Range(view, first, reader.Integer(length)), From(Spans.ViewOf(target), reader.Integer(start)));
            default:
                return null;
        }
    }

    private Term Fill(View view, Term value)
    {
        reader.Code.For(view.Length, index => Spans.At(view, index).Set(value));
        return reader.Code.Nothing;
    }

    private Term Copy(View from, View to)
    {
        if (from.Length != to.Length)
            reader.Code.ThrowIf(to.Length < from.Length, "The destination is too short.");

        Spans.Copy(from, to);
        return reader.Code.Nothing;
    }
}

using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads the methods of <c>MatrixMath</c> as steps on scratch, into which other operands are copied.</summary>
internal sealed class MatrixCalls(Reader reader, IInvocationOperation call)
{
    private Builder Code => reader.Code;

    private SpanReader Spans => reader.Spans;

    private Term One => reader.Graph.Integer(1);

    /// <summary>The position of the span that a method overwrites.</summary>
    public static int Target(IMethodSymbol method) => method.Parameters.First(static parameter => parameter.Type.Is("System.Span")).Ordinal;

    public Value Read()
    {
        var operands = new Value[call.Arguments.Length];
        foreach (var argument in call.Arguments)
            operands[argument.Parameter!.Ordinal] = argument.Parameter.Type.IsSpan() ? Spans.ViewOf(argument.Value) : reader.Integer(argument.Value);

        View[] spans = [.. operands.OfType<View>()];
        Term[] sizes = [.. operands.Skip(spans.Length).Select(size => reader.As(Kind.Integer, size))];
        switch (call.TargetMethod.Name)
        {
            case "Cholesky":
                Factor(spans[0], sizes[0]);
                break;
            case "Multiply":
                Multiply(spans[0], spans[1], spans[2], sizes);
                break;
            case "Solve":
                Solve(MatrixForm.General, spans[0], spans[1], Role.Right);
                break;
            case "SolveLower":
                Solve(MatrixForm.Lower, spans[0], spans[1], Role.Right);
                break;
            default:
                Solve(MatrixForm.Lower, spans[0], spans[1], Role.Right, Role.Product);
                break;
        }

        return Code.Nothing;
    }

    private static bool IsScratch(View view) => view is { Source: null, Memory.IsWritable: true };

    private static Extent ExtentOf(View view) => new(view.Memory!.Cells[0], view.Offset, view.Length);

    /// <summary>Views of different regions of scratch never overlap. Plain spans may.</summary>
    private static bool MayOverlap(View a, View b) => a.Memory == b.Memory || (a.Source is not null && b.Source is not null);

    private void Factor(View matrix, Term size)
    {
        CheckShape(0, matrix, size, size);
        var factoring = new MatrixStep(MatrixForm.Factor, Role.Left, [size, size, size]) { Solves = true };
        Change(matrix, factor => Code.Add(factoring.With(Role.Left, factor)));
    }

    private void Solve(MatrixForm form, View matrix, View vector, params Role[] targets)
    {
        var size = vector.Length;
        CheckShape(0, matrix, size, size);
        var left = Input(matrix, vector);
        Change(vector, side =>
        {
            foreach (var target in targets)
                Code.Add(new MatrixStep(form, target, [size, size, One]) { Solves = true }.With(Role.Left, left).With(target, side));
        });
    }

    private void Multiply(View a, View b, View c, Term[] sizes)
    {
        var (rows, inner, columns) = (sizes[0], sizes[1], sizes[2]);
        CheckShape(0, a, rows, inner);
        CheckShape(1, b, inner, columns);
        CheckShape(2, c, rows, columns);
        if (columns == One && !IsScratch(a) && !MayOverlap(a, c))
        {
            MultiplyByLoops(a, MayOverlap(b, c) ? Copy(b) : b, c);
            return;
        }

        var step = new MatrixStep(MatrixForm.General, Role.Product, sizes).With(Role.Left, Input(a, c)).With(Role.Right, Input(b, c));
        Code.For(c.Length, index => Spans.At(c, index).Set(reader.Graph.Constant(0)));
        Change(c, product => Code.Add(step.With(Role.Product, product)));
    }

    /// <summary>Data or variables times a vector. That reads each entry once, so a copy of the matrix would cost more than the product.</summary>
    private void MultiplyByLoops(View matrix, View vector, View product) => Code.For(product.Length, row =>
    {
        Term At(View view, Term index) => reader.As(Kind.Real, Spans.At(view, index).Get());
        var sum = Code.Variable("sum", reader.Graph.Constant(0));
        Code.For(vector.Length, index =>
        {
            var term = Folding.Arithmetic(Operation.Multiply, At(matrix, (row * vector.Length) + index), At(vector, index));
            Code.Add(new Store(sum, Folding.Arithmetic(Operation.Add, Code.Load(sum), term)));
        });
        Spans.At(product, row).Set(Code.Load(sum));
    });

    /// <summary>An operand that is only read, in scratch where the target cannot overwrite it.</summary>
    private Extent Input(View view, View target) => ExtentOf(IsScratch(view) && !MayOverlap(view, target) ? view : Copy(view));

    private void Change(View target, Action<Extent> change)
    {
        var scratch = IsScratch(target) ? target : Copy(target);
        change(ExtentOf(scratch));
        if (!IsScratch(target))
            Spans.CopyElements(scratch, target);
    }

    private View Copy(View view) => Spans.Duplicate(view, Memory.InScratch(new WordLayout(reader, reader.Project.Real)));

    /// <summary>Throws as the method would. The sizes are multiplied as reals, which do not wrap round.</summary>
    private void CheckShape(int parameter, View view, Term rows, Term columns)
    {
        var isWrong = (rows < One.Of(0)) | (columns < One.Of(0)) | !view.Length.ToReal().IsEqualTo(rows.ToReal() * columns.ToReal());
        string numbers = string.Join(", ", Enumerable.Range(0, 3).Select(Template.Input)), name = call.TargetMethod.Parameters[parameter].Name;
        string code = $"global::Composable.Authoring.FormulaMatrices.CheckShape({numbers}, \"{name}\");";
        Code.If(isWrong, () => Code.Add(new Plain(code, [view.Length, rows, columns], [], Effect.Reports, IsExpression: false)));
    }
}

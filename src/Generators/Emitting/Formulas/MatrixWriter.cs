using Composable.Generators.Representation;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes a <see cref="MatrixStep"/> as a call of <c>FormulaMatrices</c>.</summary>
internal sealed class MatrixWriter(MethodWriter method)
{
    public void Write(MatrixStep step)
    {
        if (step.Form == MatrixForm.Copy)
        {
            method.Code.Line($"{Span(step[Role.Right])}.CopyTo({Span(step[Role.Product])});");
            return;
        }

        // The library takes the product or its slopes first, but for a transposed matrix.
        var inputs = step.Target == Role.Left || step.Form == MatrixForm.Factor ? step.Inputs.Reverse() : step.Inputs;
        string[] arguments =
        [
            $"{Aliases.MatrixOperation}.{Operation(step)}",
            .. inputs.Prepend(step.Target).Select(role => Span(step[role])).Concat(["default", "default"]).Take(3),
            $"({string.Join(", ", step.Sizes.Select(method.Terms.Write))})",
            step.Subtracts ? "-1" : "1",
            .. method.Lanes is null ? Array.Empty<string>() : [method.MaskOrAll],
        ];
        string name = method.Lanes is not null ? "RunLanes" : step.IsDerivative ? "RunDerivative" : "Run";
        method.Code.Line($"{Aliases.Matrices}.{name}<{method.Dialect.Number}>({string.Join(", ", arguments)});");
    }

    private static string Operation(MatrixStep step) => (step.Solves, step.Form, step.Target) switch
    {
        (false, MatrixForm.General, Role.Left) => "AddProductByTranspose",
        (false, MatrixForm.General, Role.Right) => "AddTransposedProduct",
        (false, MatrixForm.General, _) => "AddProduct",
        (false, MatrixForm.Lower, Role.Left) => "AddLowerOuterProduct",
        (false, MatrixForm.Lower, Role.Right) => "AddLowerTransposedProduct",
        (false, MatrixForm.Lower, _) => "AddLowerProduct",
        (false, _, Role.Product) => "AddFactorProduct",
        (false, _, _) => "AddSymmetricProduct",
        (true, _, Role.Left) => "Cholesky",
        _ => $"Solve{(step.Form == MatrixForm.General ? "" : step.Form)}{(step.Target == Role.Product ? "Transposed" : "")}",
    };

    private string Span(Extent extent) =>
        $"{method.Memory.Span(extent.Cell, null)}.Slice({method.Terms.Write(extent.Start)}, {method.Terms.Write(extent.Length)})";
}

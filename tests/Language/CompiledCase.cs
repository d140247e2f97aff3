using System.Reflection;
using Composable.Tests.Models;

namespace Composable.Tests.Language;

/// <summary>What the compiler made of a case, to be held against the case's own C#.</summary>
/// <param name="Case">The case.</param>
/// <param name="Refusals">The errors that say it cannot be differentiated.</param>
/// <param name="Faults">All other errors, and the warnings in its generated code.</param>
/// <param name="Assembly">Where its types are, if it has no faults.</param>
internal sealed record CompiledCase(Case Case, string[] Refusals, string[] Faults, Assembly? Assembly)
{
    /// <summary>Only a case with this in its name may throw, since one that throws by mistake checks nothing else.</summary>
    private const string ThrowsMark = "Throws";

    /// <summary>The pairs of a whole file are sums of a few small whole numbers.</summary>
    private const double PairTolerance = 1e-12;

    /// <summary>One row runs the scalar kernel, 16 fill vectors of every width, and 37 leave a remainder.</summary>
    private static readonly (int Rows, int Width)[] Shapes = [(1, 5), (16, 11), (37, 5)];

    private delegate double OfRow(ReadOnlySpan<double> x, int row);

    private delegate double OfPoint(ReadOnlySpan<double> x);

    /// <summary>Asserts that the generated code does what the C# does, or that the case is refused and may be.</summary>
    public void AssertFaithful()
    {
        if (Faults.Length > 0 || (Case.IsNeeded && Refusals.Length > 0))
            Assert.Fail($"{Case.Name} does not build:\n{string.Join('\n', [.. Refusals, .. Faults])}");

        if (Refusals.Length > 0)
            return;

        if (Record.Exception(Case.Form == Form.File ? AssertPairs : AssertModel) is { } failure)
            throw new Xunit.Sdk.XunitException($"{Case.Name} is not its C#. {failure.Message}", failure);
    }

    private Type TypeNamed(string name) => Assembly!.GetType($"{Case.Namespace}.{name}", throwOnError: true)!;

    private void AssertPairs()
    {
        var pairs = TypeNamed("Check").GetMethod("Pairs")!.CreateDelegate<Func<(double Expected, double Found)[]>>()();
        Assert.NotEmpty(pairs);
        Assert.All(pairs, pair => Assert.Equal(pair.Expected, pair.Found, PairTolerance));
    }

    private void AssertModel()
    {
        bool[] threw = [.. Shapes.Select(shape => AssertShape(shape.Rows, shape.Width))];
        Assert.True(threw.Contains(true) == Case.Name.Contains(ThrowsMark, StringComparison.Ordinal), $"Its name must say '{ThrowsMark}' just if its C# does.");
    }

    /// <summary>Returns whether the C# throws.</summary>
    private bool AssertShape(int rows, int width)
    {
        var model = Assert.IsAssignableFrom<IHessianProducts<double>>(NewModel(rows, width));
        double[] point = CaseData.Reals(new Random(width), model.Dimension), gradient = new double[model.Dimension];

        // The C# gets a model of its own, since a formula may write to it.
        double total = 0;
        if (Record.Exception(() => total = Total(NewModel(rows, width), rows, point)) is { } thrown)
        {
            Assert.Throws(thrown.GetType(), () => model.Evaluate(point, gradient));
            if (model is IResiduals<double> residuals)
                Assert.Throws(thrown.GetType(), () => residuals.Linearize(point, 0, new double[rows], new double[rows * point.Length]));

            return true;
        }

        if (double.IsFinite(total))
            new ModelCheck(model, seed: rows).AssertAll();
        else
            Assert.Equal(total, model.Evaluate(point, gradient));

        return false;
    }

    private object NewModel(int rows, int width) => Activator.CreateInstance(TypeNamed("M"), CaseData.Draw(rows, width))!;

    private double Total(object model, int rows, double[] point)
    {
        var method = model.GetType().GetMethod(Case.Form.ToString())!;
        if (Case.Form == Form.Value)
            return method.CreateDelegate<OfPoint>(model)(point);

        var ofRow = method.CreateDelegate<OfRow>(model);
        return Enumerable.Range(0, rows).Select(row => ofRow(point, row)).Sum(value => Case.Form == Form.Residual ? value * value : value);
    }
}

using System.Numerics;

namespace Composable.Tests.Formulas;

/// <summary>One formula in z and y, as the C# compiler reads it and as the generator does, as a loss and as an objective.</summary>
internal sealed record CompiledFormula(string Text, Func<double, double, double> Value, ILoss Loss, Delegate[] Scalars, object Objective)
{
    /// <summary>Compiles each text, an expression or a block, in a struct that has the given members.</summary>
    public static Dictionary<string, CompiledFormula> Compile(IEnumerable<string> formulas, string members = "")
    {
        string[] texts = [.. formulas.Distinct()];
        string types = string.Concat(texts.Select((text, i) => Type("Loss", $"L{i}", text) + Type("Objective", $"O{i}", text)));
        string entries = string.Concat(texts.Select((_, i) => $"(new L{i}().Value, new L{i}(), [{Scalar(i, "double")}, {Scalar(i, "float")}], new O{i}()),"));
        var compiler = new Compiler($"{Compiler.Usings}using static System.Math; using static Composable.StableMath; {types}"
            + $"public static class Entry {{ public static (Func<double, double, double>, ILoss, Delegate[], object)[] Run() => [{entries}]; }}");
        if (compiler.Generated.Length != 2 * texts.Length)
            Assert.Fail(string.Join('\n', compiler.Findings.AsEnumerable()));

        var made = compiler.Run<(Func<double, double, double>, ILoss, Delegate[], object)[]>();
        return texts.Zip(made, (text, one) => new CompiledFormula(text, one.Item1, one.Item2, one.Item3, one.Item4))
            .ToDictionary(formula => formula.Text);

        string Type(string attribute, string name, string text) =>
            $"[{attribute}] partial struct {name}() {{ {members} public double Value(double z, double y) {(text[0] == '{' ? text : $"=> {text};")} }}\n";

        static string Scalar(int i, string type) =>
            $"({type} z, {type} y) => new[] {{ new L{i}().Evaluate(z, y, out {type} s), s, new L{i}().Curvature(z, y) }}";
    }

    /// <summary>The value, slope and curvature in z from each form of the loss.</summary>
    public (string Form, double[] Found)[] AsLoss<T>(double z, double y)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T output = T.CreateChecked(z), label = T.CreateChecked(y);

        // The other lanes hold another output, and must not leak into this one.
        Vector<T> outputs = new Vector<T>(T.CreateChecked(0.37)).WithElement(1, output), labels = new(label);
        return
        [
            ("scalar", Doubles(Scalars.OfType<Func<T, T, T[]>>().Single()(output, label))),
            ("vector", Doubles([Loss.Evaluate(outputs, labels, out var slope)[1], slope[1], Loss.Curvature(outputs, labels)[1]])),
        ];
    }

    /// <summary>The value, the gradient and the Hessian by rows.</summary>
    public double[] AsObjective<T>(double z, double y)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var objective = (IHessianProducts<T>)Objective;
        T[] point = [T.CreateChecked(z), T.CreateChecked(y)], gradient = new T[2], hessian = new T[4];
        T value = objective.Evaluate(point, gradient);
        objective.MultiplyHessian(point, default, [T.One, T.Zero, T.Zero, T.One], hessian);
        return Doubles([value, .. gradient, .. hessian]);
    }

    /// <summary>Asserts the value, slope and curvature in z, or as many as are given, of every form.</summary>
    public void AssertInZ<T>(double z, double y, double[] expected, double relative, double absolute = 0)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double[] objective = AsObjective<T>(z, y);
        foreach (var (form, found) in AsLoss<T>(z, y).Append(("objective", [objective[0], objective[1], objective[3]])))
            AssertClose($"{form} {typeof(T).Name} at {z}, {y}", expected, found, relative, absolute);
    }

    public void AssertClose(string place, double[] expected, double[] found, double relative, double absolute) => Assert.True(
        expected.Zip(found, (a, b) => a.Equals(b) || (double.IsFinite(a) && Math.Abs(a - b) <= absolute + (relative * Math.Abs(a)))).All(isClose => isClose),
        $"{Text}, {place}: expected {string.Join(", ", expected)}, found {string.Join(", ", found)}");

    private static double[] Doubles<T>(T[] values)
        where T : INumberBase<T> => [.. values.Select(double.CreateChecked)];
}

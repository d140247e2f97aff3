using Composable.Generators.Model;
using Composable.Generators.Planning;
using Composable.Generators.Reading;

namespace Composable.Generators.Emitting;

/// <summary>Writes the <c>Minimize</c> overloads around the loop.</summary>
internal sealed class MinimizeEmitter(CodeWriter code, SolverPlan plan)
{
    private const int MostStackBytes = 32 << 10;
    private const string AnyObjective = $"global::{KnownTypes.Objective}<{ObjectiveParameter.NumberType}>";

    private readonly string _number = plan.Recipe.Host.FreeName("T");
    private readonly string _objective = plan.Recipe.Host.FreeName("TObjective");

    public static string ObjectiveConstraint(SolverPlan plan)
    {
        var host = plan.Recipe.Host;
        string capabilities = string.Join(", ", plan.Capabilities.Prepend(AnyObjective).Distinct());
        return $"where {host.FreeName("TObjective")} : {capabilities.Replace(ObjectiveParameter.NumberType, host.FreeName("T"))}";
    }

    public void Emit()
    {
        Signature("an objective", $"<{_number}, {_objective}>", _objective, "objective", "The function to minimise.");
        code.Indented(ObjectiveConstraint(plan))
            .Open()
            .Line("if (objective is null)")
            .Indented("throw new global::System.ArgumentNullException(\"objective\");")
            .Line("if (destination is not null && destination.Length != start.Length)")
            .Indented("throw new global::System.ArgumentException(\"The destination must be as long as the start.\", \"destination\");")
            .Gap();

        // Whatever does not fit on the stack goes to the workspace.
        int dimension = plan.Recipe.Dimension;
        string stack = dimension == 0
            ? ""
            : FormattableString.Invariant($", {dimension}, stackalloc byte[{Math.Min(MostStackBytes, StackBytes(dimension))}]");
        string finish = $"state.Finish(\"{plan.Recipe.Host.Self.Name}\", destination)";
        new LoopEmitter(code, plan).EmitRun("objective.Dimension, start, options" + stack, finish);
        code.Close();
        EmitNamed();

        if (plan.Capabilities.All(static capability => capability == AnyObjective))
        {
            Signature(
                "a function given as a lambda",
                $"<{_number}>",
                $"global::Composable.ValueAndGradient<{_number}>",
                "function",
                "Returns the value at a point and writes the gradient.");
            string objective = $"new global::Composable.FunctionObjective<{_number}>(function, start.Length)";
            code.Indented($"=> Minimize({objective}, start, options, destination);");

            // Without ranks, a method group that has both shapes would make a call ambiguous.
            if (plan.Recipe.Host.RanksOverloads)
                EmitWithoutGradient();
        }
    }

    /// <summary>It comes after the overload for a span, so that a call which suits neither is reported against that.</summary>
    private void EmitNamed()
    {
        const string Helper = Formulas.NamedEmitter.Helper;
        string record = plan.Recipe.Host.FreeName("TParameters");
        string capabilities = string.Join(", ", plan.Capabilities.Prepend(AnyObjective).Distinct()).Replace(ObjectiveParameter.NumberType, "double");
        code.Gap()
            .Line("/// <summary>Minimises a model with named parameters.</summary>")
            .Line("/// <param name=\"objective\">The model.</param>")
            .Line("/// <param name=\"start\">The first parameters.</param>")
            .Line("/// <param name=\"options\">The tolerance, budget and other settings.</param>")
            .Line("/// <returns>The best parameters found, and why the run ended.</returns>")
            .Line($"{plan.Recipe.Access} static global::Composable.FitResult<{record}> Minimize<{record}, {_objective}>(")
            .Indented($"{_objective} objective, {record} start, Options? options = null)")
            .Indented($"where {_objective} : global::Composable.INamedParameters<{record}>, {capabilities}")
            .Indented($"=> {Helper}.Result<{record}, {_objective}>(")
            .Indented($"    objective, Minimize<double, {_objective}>(objective, {Helper}.Start(objective, start), options));");
    }

    private void EmitWithoutGradient()
    {
        Signature(
            "a function without a gradient, by finite differences. "
                + "An <c>[Objective]</c> has exact derivatives, and is faster and more accurate",
            $"<{_number}>",
            $"global::System.Func<global::System.ReadOnlySpan<{_number}>, {_number}>",
            "function",
            "Returns the value at a point. A pass calls it once or twice for each variable.",
            "[global::System.Runtime.CompilerServices.OverloadResolutionPriority(-1)]");
        const string ByDifferences = "global::Composable.Authoring.FiniteDifferences.Minimize";
        code.Indented($"=> {ByDifferences}(function, start, options ?? Options.Default, destination,")
            .Indented($"    static (f, x, o, d) => Minimize<{_number}, global::{KnownTypes.Objective}<{_number}>>(f, x, (Options)o, d));");
    }

    private void Signature(string what, string typeParameters, string type, string name, string meaning, params string[] attributes) => code
        .Gap()
        .Line($"/// <summary>Minimises {what}.</summary>")
        .Lines(RecipeText.Documentation(plan.Recipe))
        .Line($"/// <param name=\"{name}\">{meaning}</param>")
        .Line("/// <param name=\"start\">The first point, in float or double. It is not changed.</param>")
        .Line("/// <param name=\"options\">The tolerance, budget and other settings.</param>")
        .Line("/// <param name=\"destination\">An array for the result's point, so that the run allocates none. "
            + "It may be the start.</param>")
        .Line("/// <returns>The best point found, and why the run ended.</returns>")
        .Lines(attributes)
        .Line($"{plan.Recipe.Access} static global::Composable.SolverResult<{_number}> Minimize{typeParameters}(")
        .Indented($"{type} {name}, global::System.ReadOnlySpan<{_number}> start, Options? options = null, {_number}[]? destination = null)")
        .Indented(RunEmitter.NumberConstraint(_number));

    /// <summary>Room for 48 vectors and two square matrices of doubles, and for small items.</summary>
    private static double StackBytes(double dimension) => 1024 + (sizeof(double) * dimension * (48 + (2 * dimension)));
}

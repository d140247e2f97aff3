using Composable.Generators.Model;
using Composable.Generators.Planning;

namespace Composable.Generators.Emitting;

/// <summary>Writes <c>Solve</c> or <c>Invert</c> around the loop.</summary>
internal static class SystemEmitter
{
    public static void Emit(CodeWriter code, SolverPlan plan)
    {
        string number = plan.Recipe.Host.FreeName("T"), span = $"global::System.ReadOnlySpan<{number}>";
        bool solves = plan.Recipe.Task == SolverTasks.Solve;
        string sides = solves ? $"{span} rightHandSides, " : "";
        code.Gap()
            .Line($"/// <summary>{(solves ? "Solves A·x = b" : "Inverts a symmetric positive definite matrix")}.</summary>")
            .Lines(RecipeText.Documentation(plan.Recipe))
            .Line("/// <param name=\"matrix\">The matrix A.</param>")
            .Lines(solves ? ["/// <param name=\"rightHandSides\">One b, or several one after another.</param>"] : [])
            .Line("/// <param name=\"options\">The tolerance, budget and other settings.</param>")
            .Line("/// <param name=\"start\">A first guess, laid out as the result is. By default zeros.</param>")
            .Line("/// <returns>The iterate with the least residual, and why the run ended.</returns>")
            .Line($"{plan.Recipe.Access} static global::Composable.SystemResult<{number}> {plan.Recipe.Task}<{number}>(")
            .Indented($"global::Composable.ILinearOperator<{number}> matrix, {sides}Options? options = null, {span} start = default)")
            .Indented(RunEmitter.NumberConstraint(number))
            .Open();
        new LoopEmitter(code, plan).EmitRun($"matrix, {(solves ? "rightHandSides, " : "")}start, options", "state.FinishSystem()");
        code.Close();
    }
}

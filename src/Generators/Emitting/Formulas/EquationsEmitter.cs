using Composable.Generators.Model;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes the members of a system of equations, which offers them as equalities without an objective.</summary>
internal static class EquationsEmitter
{
    public static void Emit(CodeWriter code, Formula formula)
    {
        if (Signatures.IsFree(formula, "Solve"))
        {
            const string Parameters = "global::System.ReadOnlySpan<double> start, global::Composable.SolverOptions? options = null";
            code.Gap()
                .Line("/// <summary>Finds a root of the equations by Newton's method.</summary>")
                .Line("/// <param name=\"start\">The first point. It is not changed.</param>")
                .Line("/// <param name=\"options\">The tolerance, budget, bounds and other settings.</param>")
                .Line($"public global::Composable.SolverResult<double> Solve({Parameters})")
                .Indented("=> global::Composable.EquationSolver.Solve(this, start, options);");
        }

        ConstraintEmitter.Emit(code, formula);
        new SparseEmitter(code, formula).Emit();
    }
}

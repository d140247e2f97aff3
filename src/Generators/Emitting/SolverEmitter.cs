using Composable.Generators.Model;
using Composable.Generators.Planning;
using Microsoft.CodeAnalysis.CSharp;

namespace Composable.Generators.Emitting;

internal static class SolverEmitter
{
    public static string Emit(SolverPlan plan) =>
        HostEmitter.Emit(plan.Recipe.Host, RecipeText.Comment(plan.Recipe), RecipeText.Documentation(plan.Recipe), "", code =>
        {
            code.Line("/// <summary>The attributes that declare this solver.</summary>")
                .Line($"public const string Declaration = {SymbolDisplay.FormatLiteral(RecipeText.Declaration(plan.Recipe), quote: true)};");
            if (plan.Recipe.Task == SolverTasks.Minimize)
                new MinimizeEmitter(code, plan).Emit();
            else
                SystemEmitter.Emit(code, plan);

            if (plan.Recipe.IsOnline)
                OnlineEmitter.Emit(code, plan);

            OptionsEmitter.Emit(code, plan.Recipe);
            RunEmitter.Emit(code, plan.Recipe);
        });
}

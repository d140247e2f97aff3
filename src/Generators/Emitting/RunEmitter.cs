using Composable.Generators.Model;
using Composable.Generators.Reading;

namespace Composable.Generators.Emitting;

/// <summary>Writes the struct that holds all the state of a run.</summary>
internal static class RunEmitter
{
    public static string NumberConstraint(string number) => $"where {number} : unmanaged, global::System.Numerics.IFloatingPointIeee754<{number}>";

    public static void Emit(CodeWriter code, Recipe recipe)
    {
        string number = recipe.Host.FreeName("T");
        code.Gap()
            .Line("/// <summary>All the state of one run.</summary>")
            .Line($"private struct SolverRun<{number}>(Options options)")
            .Indented(NumberConstraint(number))
            .Open();
        foreach (var member in recipe.Members)
        {
            var component = member.Part.Component;
            var arguments = component.Settings.Select(setting =>
                $"{setting.Parameter}: {(setting.Option is null ? member.Part.ValueOf(setting).Code : $"options.{setting.Option}")}");
            code.Line($"public {recipe.StructOf(component)} {member.Slot} = new({string.Join(", ", arguments)});");
        }

        code.Line($"public global::{KnownTypes.State}<{number}> State;").Close();
        if (recipe.Dimension > 0)
        {
            code.Gap().Line($"private readonly struct SolverDimension : global::{KnownTypes.Dimension}")
                .Open().Line(FormattableString.Invariant($"public static int Length => {recipe.Dimension};")).Close();
        }
    }
}

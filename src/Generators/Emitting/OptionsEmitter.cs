using Composable.Generators.Model;
using Composable.Generators.Reading;

namespace Composable.Generators.Emitting;

/// <summary>Writes the options type: the common settings, and those that this solver's components offer.</summary>
internal static class OptionsEmitter
{
    public static void Emit(CodeWriter code, Recipe recipe)
    {
        code.Gap()
            .Line("/// <summary>The settings of a run of this solver.</summary>")
            .Line($"{recipe.Access} sealed record Options : global::Composable.SolverOptions")
            .Open()
            .Line("/// <summary>The declared settings.</summary>")
            .Line("public static Options Default { get; } = new Options();")
            .Gap()
            .Line("/// <summary>Starts from the declared settings.</summary>")
            .Line("public Options() { }")
            .Gap()
            .Line("/// <summary>Starts from the declared settings, "
                + "with those common to all solvers taken from <paramref name=\"common\"/>.</summary>")
            .Line("public Options(global::Composable.SolverOptions common) : base(common) { }");
        foreach (var part in recipe.Members.Select(static member => member.Part))
        {
            foreach (var setting in part.Component.Settings.Where(static setting => setting.Option is not null))
                EmitProperty(code, part, setting);
        }

        code.Close();
    }

    private static void EmitProperty(CodeWriter code, Part part, Setting setting)
    {
        string field = $"_{char.ToLowerInvariant(setting.Option![0])}{setting.Option[1..]}";
        code.Gap()
            .Line($"private readonly {setting.Type} {field} = {part.ValueOf(setting).Code};")
            .Gap()
            .Line($"/// <inheritdoc cref=\"{setting.Owner}.{setting.Name.Escaped()}\"/>")
            .Line($"public {setting.Type} {setting.Option}")
            .Open()
            .Line($"get => {field};")
            .Line($"init => {field} = {Checked(setting)};")
            .Close();
    }

    private static string Checked(Setting setting)
    {
        if (setting.Default.Number is not { } fallback)
            return "value";

        var tests = setting.Range.Comparisons().Select(static comparison => "value " + comparison).ToList();
        if (setting.Type is "double" or "float")
            tests.Add($"{setting.Type}.IsFinite(value)");
        if (tests.Count == 0)
            return "value";

        string isValid = string.Join(" && ", tests);
        if (!setting.Range.Contains(fallback))
            isValid = $"value == {setting.Default.Code} || ({isValid})";

        return $"global::Composable.Authoring.Guard.Setting(value, {isValid}, \"{setting.Option}\", \"{setting.Range.Describe()}\")";
    }
}

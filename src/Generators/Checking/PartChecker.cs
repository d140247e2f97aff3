using Composable.Generators.Model;

namespace Composable.Generators.Checking;

/// <summary>Checks one declared component by itself.</summary>
internal static class PartChecker
{
    public static IEnumerable<Finding> Check(Part part, Catalog catalog)
    {
        int attribute = part.Attribute!.Value;
        if (Fault(part.Component, catalog) is { } fault)
            return [new Finding(Rules.Malformed, attribute, part.Label, fault)];

        return
            from argument in part.Arguments
            let setting = part.Component.Settings.First(setting => setting.Name == argument.Name)
            where argument.Value.Number is { } number && number != setting.Default.Number && !setting.Range.Contains(number)
            let range = setting.Default.Number is null ? "a member of its enum" : setting.Range.Describe()
            select new Finding(Rules.BadValue, attribute, setting.Name, part.Label, range, argument.Value.Display)
            {
                Setting = setting.Name,
            };
    }

    /// <summary>A field that an online component may change from step to step and does not save, if there is one.</summary>
    public static string? UnsavedField(Component component, Catalog catalog)
    {
        var stages = catalog.Stages.Where(stage => component.Hooks.Any(hook => hook.Stage == stage.Value)).ToList();
        bool takesSteps = stages.Exists(static stage => stage is { Online: true, Phase: not Phase.Setup });
        bool persists = stages.Exists(static stage => stage.Phase == Phase.Persist);
        return component.IsOnline && takesSteps && !persists ? component.StateField : null;
    }

    public static string? Fault(Component component, Catalog catalog)
    {
        if (component.Fault is not null)
            return component.Fault;
        if (!catalog.Slots.Any(slot => slot.Value == component.Slot))
            return "its slot is no member of Slot";

        static bool IsInfinite(Setting setting) => setting.Default.Number is { } number && !ValueRange.Any.Contains(number);
        if (component.Settings.FirstOrDefault(IsInfinite) is { } infinite)
            return $"the default of {infinite.Name} must be finite";

        foreach (var hook in component.Hooks)
        {
            if (catalog.Stages.FirstOrDefault(stage => stage.Value == hook.Stage) is not { } stage)
                return $"the stage of the hook {hook.Method} is no member of Stage";
            if (stage.Phase == Phase.Persist && hook.Parameters.OfType<ObjectiveParameter>().Any())
                return $"the hook {hook.Method} cannot take the objective at Stage.{stage.Name}, since there is none between batches";
            if (hook.ReturnsBool != stage.Flow is StageFlow.Gate or StageFlow.Shortcut)
                return $"the hook {hook.Method} must return {(hook.ReturnsBool ? "void" : "bool")} at Stage.{stage.Name}";
        }

        return null;
    }
}

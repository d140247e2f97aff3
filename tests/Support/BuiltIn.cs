using System.Reflection;

namespace Composable.Tests.Support;

internal static class BuiltIn
{
    public static (string Name, Slot Slot, SolverTasks Tasks)[] Components { get; } =
    [
        .. from type in typeof(LbfgsAttribute).Assembly.GetExportedTypes()
           let component = type.GetCustomAttribute<ComponentAttribute>()
           where component is not null
           orderby component.Slot, type.Name
           select (type.Name[..^"Attribute".Length], component.Slot, component.Tasks),
    ];
}

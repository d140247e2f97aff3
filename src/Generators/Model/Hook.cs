namespace Composable.Generators.Model;

/// <param name="Method">The method's name, escaped.</param>
/// <param name="Stage">The value of its stage.</param>
/// <param name="IsStatic">Whether it is called on the type.</param>
/// <param name="ReturnsBool">Whether it steers the loop.</param>
/// <param name="Parameters">What it asks for.</param>
/// <param name="With">The ids of contracts without which it is left out.</param>
internal sealed record Hook(
    string Method, int Stage, bool IsStatic, bool ReturnsBool, EquatableList<HookParameter> Parameters, EquatableList<string> With);

internal abstract record HookParameter;

internal sealed record StateParameter : HookParameter;

/// <param name="Capabilities">Interfaces that the objective must implement, with <see cref="NumberType"/> for the number type.</param>
internal sealed record ObjectiveParameter(EquatableList<string> Capabilities) : HookParameter
{
    public const string NumberType = "$T";
}

/// <param name="Contracts">What the one component to be passed must implement.</param>
internal sealed record ComponentParameter(EquatableList<Contract> Contracts) : HookParameter;

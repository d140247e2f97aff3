using Composable.Generators.Representation;

namespace Composable.Generators.Model;

internal enum FormulaKind
{
    Loss,

    /// <summary>An <c>[Objective]</c> with a parameter for each variable.</summary>
    Function,

    /// <summary>An <c>[Objective]</c> that takes a span.</summary>
    Objective,
    FiniteSum,
    LeastSquares,
    Equations,
}

/// <summary>A struct that gets derivatives.</summary>
/// <param name="Host">The struct.</param>
/// <param name="Kind">What it becomes.</param>
/// <param name="Main">Its <c>Value</c>, <c>Term</c> or <c>Residual</c>, or the <c>Equalities</c> of equations.</param>
/// <param name="Penalty">What a sum adds once.</param>
/// <param name="Reserved">The names that no generated local may have.</param>
/// <param name="Usings">The directives that its plain code needs.</param>
internal sealed record Formula(
    HostType Host, FormulaKind Kind, Method Main, Method? Penalty, EquatableList<string> Reserved, EquatableList<string> Usings)
{
    /// <summary>The sizes that generated code must hand to the interfaces.</summary>
    public EquatableList<string> Forwarded { get; init; }

    /// <summary>The lines that declare how its plain code reaches private members of other types.</summary>
    public EquatableList<string> Accessors { get; init; }

    /// <summary>Whether a parameter of its method is a float.</summary>
    public bool TakesFloats { get; init; }

    /// <summary>Whether the user says what a row costs.</summary>
    public bool HasOwnCost { get; init; }

    /// <summary>The methods for equalities and for inequalities, of those that the model has.</summary>
    public EquatableList<Method> Constraints { get; init; }

    /// <summary>The methods that it offers as constraints. For equations that is <see cref="Main"/>.</summary>
    public IReadOnlyList<Method> Groups => Kind == FormulaKind.Equations ? [Main] : [.. Constraints];

    /// <summary>The record that names its variables, if it has one.</summary>
    public ParameterRecord? Parameters { get; init; }

    /// <summary>Whether its method writes the residuals of a row into a span.</summary>
    public bool HasSeveralResiduals { get; init; }

    /// <summary>The function of a row's sum of squares that takes its place. <see cref="Main"/> has read it too.</summary>
    public Method? Loss { get; init; }

    /// <summary>Whether <see cref="Main"/> gives a row's residuals as outputs, and its whole term as its result.</summary>
    public bool HasOutputs => HasSeveralResiduals || Loss is not null;

    /// <summary>Whether the project checks integer arithmetic by default.</summary>
    public bool ChecksOverflow { get; init; }

    /// <summary>The aliases that generated code cannot use, since the struct sees something else of that name.</summary>
    public EquatableList<string> Hidden { get; init; }

    /// <summary>The name of the type parameter for the number type.</summary>
    public string Number { get; init; } = "T";

    public IEnumerable<Method> Methods => new[] { Main, Penalty, Loss }.OfType<Method>().Concat(Constraints);

    /// <summary>The inputs of one of its methods that vary, beside the point.</summary>
    public Term[] Variables(Method method) =>
        Kind == FormulaKind.Loss ? [method.Inputs[0]] : [.. method.Inputs.Where(static input => input.Kind == Representation.Kind.Real)];

    public Formula Map(Func<Method, Method> map) => this with
    {
        Main = map(Main),
        Penalty = Penalty is null ? null : map(Penalty),
        Loss = Loss is null ? null : map(Loss),
        Constraints = [.. Constraints.Select(map)],
    };
}

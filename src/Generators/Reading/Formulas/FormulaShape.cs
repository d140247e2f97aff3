using System.Collections.Immutable;
using Composable.Generators.Model;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>The members that an attribute asks of a struct.</summary>
internal sealed class FormulaShape(INamedTypeSymbol type, string attribute)
{
    private const int MostVariables = 64;
    private const string Point = "ReadOnlySpan<double> x";
    private const string RecordHint = ". A record struct of doubles may take the place of the span";

    public string Label { get; } = LabelOf(attribute);

    public FormulaKind Kind => attribute switch
    {
        KnownTypes.Loss => FormulaKind.Loss,
        KnownTypes.FiniteSum => FormulaKind.FiniteSum,
        KnownTypes.LeastSquares => FormulaKind.LeastSquares,
        KnownTypes.Equations => FormulaKind.Equations,
        _ => Methods("Value").Exists(static method => Takes(method, hasRow: false)) ? FormulaKind.Objective : FormulaKind.Function,
    };

    public IMethodSymbol Main => Candidates[0];

    public IMethodSymbol? Penalty => IsSum ? Beside("Penalty").Find(static method => Takes(method, hasRow: false)) : null;

    /// <summary>The record that <see cref="Main"/> takes in place of a span, if it does.</summary>
    public ParameterRecord? Parameters => Record is null
        ? null
        : ParameterShape.Describe(Main, new[] { Main, Penalty }.OfType<IMethodSymbol>().Concat(Constraints.Select(static group => group.Method)));

    /// <summary>The methods that write constraints, each with its count.</summary>
    public IEnumerable<(IMethodSymbol Method, OutputCount Count)> Constraints =>
        from names in ConstraintNames
        from method in Beside(names.Method).Where(static method => WritesSpan(method, hasRow: false)).Take(1)
        select (method, new OutputCount(names.Count, Size(names.Count)));

    /// <summary>The member that counts a row's residuals, if the model writes several.</summary>
    public ISymbol? ResidualCount => HasSeveralResiduals ? Size(Method.ResidualCount) : null;

    /// <summary>The member that counts what <see cref="Main"/> writes into a span, if it does.</summary>
    public OutputCount? OutputCount =>
        Kind == FormulaKind.Equations ? new("Dimension", Size("Dimension"), Size("Dimension") is null ? Record?.Fields().Length : null)
        : ResidualCount is { } count ? new(count.Name, count)
        : null;

    /// <summary>The method that the attribute names as a robust loss.</summary>
    public IMethodSymbol? Loss => LossName is { } name ? Methods(name).Find(IsLoss) : null;

    /// <summary>The sizes that are not public properties, and so do not implement the interfaces by themselves.</summary>
    public IEnumerable<string> Forwarded => Sizes.Where(name =>
        Size(name) is not IPropertySymbol { IsStatic: false, GetMethod.DeclaredAccessibility: Accessibility.Public });

    public bool DeclaresCost =>
        type.GetMembers().Any(static member => HostReader.IsUserWritten(member) && member.Name.EndsWith("RowCost", StringComparison.Ordinal));

    private bool IsSum => Kind is FormulaKind.FiniteSum or FormulaKind.LeastSquares;

    /// <summary>In a loss or a function of scalars, members with these names are the user's own business.</summary>
    private (string Method, string Count)[] ConstraintNames => IsSum || Kind == FormulaKind.Objective ? Method.ConstraintNames : [];

    /// <summary>Beside a <c>Residual</c>, a method named <c>Residuals</c> is the user's own business.</summary>
    private bool HasSeveralResiduals =>
        Kind == FormulaKind.LeastSquares && Methods("Residuals").Count > 0
        && !Methods("Residual").Exists(static method => Takes(method, hasRow: true));

    private ITypeSymbol? Record =>
        Kind is not (FormulaKind.Loss or FormulaKind.Function) && Candidates is [var main] && !TakesSpan(main) ? main.Parameters[0].Type : null;

    private string? LossName => type.FindAttribute(attribute)!.NamedArguments.FirstOrDefault(static one => one.Key == "Loss").Value.Value as string;

    private string Name => Kind switch
    {
        FormulaKind.FiniteSum => "Term",
        FormulaKind.LeastSquares => HasSeveralResiduals ? "Residuals" : "Residual",
        FormulaKind.Equations => "Equalities",
        _ => "Value",
    };

    /// <summary>The sizes that the user gives. A record of parameters has its own dimension.</summary>
    private IEnumerable<string> Sizes =>
        ((string[])(IsSum ? ["Rows", "Dimension"] : Kind is FormulaKind.Objective or FormulaKind.Equations ? ["Dimension"] : []))
        .Where(name => name != "Dimension" || Record is null || type.GetMembers(name).Any(HostReader.IsUserWritten));

    /// <summary>A method that takes the point may have overloads beside it, and one that takes a span comes before one that takes a record.</summary>
    private List<IMethodSymbol> Candidates
    {
        get
        {
            if (Kind is FormulaKind.Loss or FormulaKind.Function)
                return Methods(Name);

            var all = Methods(Name)
                .FindAll(method => HasSeveralResiduals || Kind == FormulaKind.Equations ? WritesSpan(method, IsSum) : Takes(method, IsSum));
            return all.Exists(TakesSpan) ? all.FindAll(TakesSpan) : all;
        }
    }

    private string OwnPoint => Record is { } record ? $"{record.Name} p" : Point;

    private string[] RecordNames => Record is null ? [] : ["FormulaParameters"];

    private string Signature => Kind switch
    {
        FormulaKind.Loss => "double Value(double z, double y)",
        FormulaKind.Equations => $"void Equalities({Point}, Span<double> c)",
        _ when HasSeveralResiduals => $"void Residuals({Point}, int row, Span<double> r)",
        _ when IsSum => $"double {Name}({Point}, int row)",
        _ => $"double Value({Point}), or double Value(double x, double y, …) with 1 to {MostVariables} variables",
    };

    public IEnumerable<string> GeneratedNames(HostType host) => Kind switch
    {
        FormulaKind.Loss => [.. Checking.GeneratedNames.InLoss, .. Prefixed(host, "FormulaCareful")],
        FormulaKind.Function => [.. Checking.GeneratedNames.InObjective, .. Prefixed(host, "FormulaCareful")],
        FormulaKind.Equations => [.. Prefixed(host, "Formula" + Name), .. RecordNames],
        _ => [.. Checking.GeneratedNames.InModel, .. Prefixed(host, "Formula" + Name), .. Prefixed(host, "FormulaPenalty"),
            .. LossName is null ? [] : Prefixed(host, "FormulaLossSlopes"), .. RecordNames,
            .. ConstraintNames.SelectMany(names => Prefixed(host, "Formula" + names.Method))],
    };

    public string? Fault(Compilation compilation)
    {
        if (type is not { TypeKind: TypeKind.Struct, IsRefLikeType: false })
            return "it must be a struct, so that its code can be inlined, and not a ref struct";

        string first = FormulaReader.Attributes.First(name => type.FindAttribute(name) is not null);
        if (first != attribute)
            return $"it is a [{LabelOf(first)}] already";

        if (Candidates is [] && Kind != FormulaKind.Loss && Methods(Name).Select(OwnClassTakenBy).OfType<ITypeSymbol>().FirstOrDefault() is { } own)
            return $"its parameters '{own.Name}' are a class. Declare them as 'record struct {own.Name}'";

        if (Candidates is not [{ IsGenericMethod: false } method])
            return $"it needs exactly one method named {Name}: {Signature}{(Kind == FormulaKind.Loss ? "" : RecordHint)}";

        if (Record is { } record && ParameterShape.Fault(record, type, compilation) is { } unfit)
            return unfit;

        if (Kind is FormulaKind.Loss or FormulaKind.Function && !TakesScalars(method))
            return $"its method must be {Signature}";

        if (Sizes.FirstOrDefault(name => Size(name) is null) is { } missing)
            return $"it needs a property 'int {missing}'";

        if (HasSeveralResiduals && ResidualCount is null)
            return $"it needs a property 'int {Method.ResidualCount}'";

        if (Kind == FormulaKind.Equations && Methods("Inequalities").Exists(static one => WritesSpan(one, hasRow: false)))
            return "it cannot honour Inequalities. Give limits as Bounds, or make it an [Objective] with constraints";

        if (LossName is { } loss && Loss is null)
            return $"its Loss must name a method of its own, double {loss}(double s), which may call Robust.Huber or the like";

        if (ConstraintNames.Select(names => ConstraintFault(names.Method, names.Count)).FirstOrDefault(static one => one is not null) is { } fault)
            return fault;

        return IsSum && Penalty is null && Methods("Penalty").Count > 0 ? $"its Penalty must be double Penalty({OwnPoint})" : null;
    }

    /// <summary>A <c>record</c> without <c>struct</c> is a class, and its method looks right in all else.</summary>
    private static ITypeSymbol? OwnClassTakenBy(IMethodSymbol method) =>
        method.Parameters is [{ Type: { TypeKind: TypeKind.Class } own }, ..] && own.IsInSource() ? own : null;

    private static string LabelOf(string attribute) => attribute.Substring(attribute.IndexOf('.') + 1).Replace("Attribute", "");

    private static IEnumerable<string> Prefixed(HostType host, string prefix) =>
        host.MemberNames.Where(name => name.StartsWith(prefix, StringComparison.Ordinal));

    private static bool IsByValue(IParameterSymbol parameter) => parameter.RefKind is RefKind.None or RefKind.In;

    private static bool Takes(IMethodSymbol method, bool hasRow) =>
        method is { ReturnType.SpecialType: SpecialType.System_Double, IsGenericMethod: false } && Starts(method.Parameters, hasRow);

    private static bool WritesSpan(IMethodSymbol method, bool hasRow) =>
        method is { ReturnsVoid: true, IsGenericMethod: false, Parameters: [.. var given, { RefKind: RefKind.None } values] }
        && Starts(given, hasRow) && HoldsDoubles(values, "System.Span");

    private static bool Starts(ImmutableArray<IParameterSymbol> parameters, bool hasRow) =>
        parameters is [var point, ..] && (HoldsDoubles(point, "System.ReadOnlySpan") || ParameterShape.IsRecordLike(point.Type))
        && parameters.All(IsByValue)
        && (hasRow ? parameters is [_, { Type.SpecialType: SpecialType.System_Int32 }] : parameters.Length == 1);

    private static bool TakesSpan(IMethodSymbol method) => method.Parameters is [var point, ..] && point.Type.IsSpan();

    private static bool HoldsDoubles(IParameterSymbol parameter, string span) =>
        parameter.Type.Is(span) && parameter.Type.Element()!.SpecialType == SpecialType.System_Double;

    private static bool IsLoss(IMethodSymbol method) =>
        method is { ReturnType.SpecialType: SpecialType.System_Double, IsGenericMethod: false, Parameters: [var squares] }
        && squares.Type.SpecialType == SpecialType.System_Double && IsByValue(squares);

    /// <summary>Half a pair is an error, since the constraints would otherwise be ignored in silence.</summary>
    private string? ConstraintFault(string method, string count)
    {
        bool isWanted = Methods(method).Count > 0 || type.GetMembers(count).Any(HostReader.IsUserWritten);
        bool isWhole = Beside(method).Exists(static one => WritesSpan(one, hasRow: false)) && Size(count) is not null;
        return isWanted && !isWhole ? $"its constraints need both 'int {count}' and 'void {method}({OwnPoint}, Span<double> c)'" : null;
    }

    private bool TakesScalars(IMethodSymbol method) =>
        method.ReturnType.IsReal() && method.Parameters.All(static parameter => parameter.Type.IsReal() && IsByValue(parameter))
        && (Kind == FormulaKind.Loss ? method.Parameters.Length == 2 : method.Parameters.Length is > 0 and <= MostVariables);

    private List<IMethodSymbol> Methods(string name) => [.. type.GetMembers(name).OfType<IMethodSymbol>()];

    /// <summary>The methods of a name that take a span, or the same record as <see cref="Main"/>.</summary>
    private List<IMethodSymbol> Beside(string name) =>
        Methods(name).FindAll(method => TakesSpan(method) || (method.Parameters is [var point, ..] && point.Type.IsSame(Record)));

    private ISymbol? Size(string name) => type.GetMembers(name).FirstOrDefault(static member => HostReader.IsUserWritten(member)
        && ((member as IPropertySymbol)?.GetMethod?.ReturnType ?? (member as IFieldSymbol)?.Type)?.SpecialType == SpecialType.System_Int32);
}

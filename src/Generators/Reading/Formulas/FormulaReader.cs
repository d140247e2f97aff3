using Composable.Generators.Checking;
using Composable.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Composable.Generators.Reading.Formulas;

/// <summary>
/// Reads and checks a struct that gets derivatives, for the generator and the analyzer alike. A method that is refused becomes one that throws.
/// </summary>
internal static class FormulaReader
{
    /// <summary>The attributes that ask for derivatives. Of two on one struct, the earlier counts.</summary>
    public static readonly string[] Attributes =
        [KnownTypes.Loss, KnownTypes.DerivedObjective, KnownTypes.FiniteSum, KnownTypes.LeastSquares, KnownTypes.Equations];

    public static (Formula? Formula, List<Finding> Findings) Read(
        INamedTypeSymbol type, string attributeName, Compilation compilation, CancellationToken cancellation)
    {
        int attribute = type.GetAttributes().IndexOf(type.FindAttribute(attributeName)!);
        var shape = new FormulaShape(type, attributeName);
        var host = HostReader.Read(type, shape.Label.ToLowerInvariant(), cancellation);
        var findings = HostChecker.Check(host, attribute, shape.GeneratedNames(host)).ToList();
        if (shape.Fault(compilation) is { } fault)
            findings.Add(new Finding(Rules.BadFormula, attribute, type.Name, $"[{shape.Label}]", fault));

        if (findings.Count > 0)
            return (null, findings);

        var project = new Project(type, compilation, cancellation);
        var captured = type.InstanceConstructors.SelectMany(static one => one.Parameters).Where(IsCaptured);
        project.Reserved.UnionWith(captured.Select(static one => one.Name));
        project.Reserved.UnionWith(HostReader.Nesting(type).SelectMany(static one => one.TypeParameters).Select(static one => one.Name));
        var reader = new RoutineReader(project, shape.Main, shape.Kind, shape.OutputCount) { Loss = shape.Loss };
        var main = Read(reader);
        var loss = shape.Loss is { } soften ? Read(new RoutineReader(project, soften, FormulaKind.Function)) : null;
        var penalty = shape.Penalty is { } method ? Read(new RoutineReader(project, method, FormulaKind.Objective)) : null;
        var constraints = shape.Constraints
            .Select(group => Read(new RoutineReader(project, group.Method, FormulaKind.Objective, group.Count)))
            .ToList();
        bool hasRows = shape.Kind is FormulaKind.Loss or FormulaKind.FiniteSum or FormulaKind.LeastSquares;
        if (hasRows && findings.Count == 0 && reader.Obstacle is var (cause, reason))
            findings.Add(new Finding(Rules.StaysScalar, attribute, type.Name, reason) { Place = cause });

        var formula = new Formula(host, shape.Kind, main, penalty, [.. project.Reserved], [.. project.Usings])
        {
            Forwarded = [.. shape.Forwarded],
            Accessors = [.. project.Accessors.Declarations],
            TakesFloats = shape.Main.Parameters.Any(static parameter => parameter.Type.IsFloat()),
            HasOwnCost = type.Interfaces.Any(static one => one.Is(KnownTypes.RowCost)) && shape.DeclaresCost,
            Constraints = [.. constraints],
            Parameters = shape.Parameters,
            HasSeveralResiduals = shape.ResidualCount is not null,
            Loss = loss,
            ChecksOverflow = compilation.Options.CheckOverflow,
        };
        return (formula, findings);

        Method Read(RoutineReader routine)
        {
            try
            {
                return routine.Read();
            }
            catch (NotDifferentiableException refusal)
            {
                // Several methods may meet the same fault in one helper.
                var place = project.StandIns.Shown(refusal.Place).GetLocation();
                if (!findings.Exists(known => known.Place == place))
                    findings.Add(new Finding(Rules.NotDifferentiable, attribute, refusal.Message) { Place = place });

                return routine.Refuse(refusal);
            }
        }
    }

    /// <summary>A primary constructor's parameter has no qualified name, so no local may hide it.</summary>
    private static bool IsCaptured(IParameterSymbol parameter) => parameter.ContainingSymbol.DeclaringSyntaxReferences
        .Any(static reference => reference.GetSyntax() is TypeDeclarationSyntax);
}

using Composable.Generators.Model;
using Composable.Generators.Passes;
using Composable.Generators.Representation;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes the file of derivatives for a loss or a model.</summary>
internal static class FormulaEmitter
{
    private const string Products = "global::Composable.IHessianProducts<double>, global::Composable.IHessianProducts<float>";

    public static string Emit(Formula formula)
    {
        string number = formula.Host.FreeName("T");
        while (formula.Reserved.Contains(number))
            number = formula.Host.FreeName(number + "_");

        string text = Write(Approximated(formula) with { Number = number, Reserved = [.. formula.Reserved, .. Aliases.Names, number] });
        return Aliases.Resolve(text, IsFree);

        // A directive that plain code needs may come from another file.
        bool IsFree(string alias) => !formula.Hidden.Contains(alias) && !formula.Reserved.Contains(alias)
            && !formula.Usings.Any(directive => directive.Contains($" {alias} ="));
    }

    /// <summary>The attribute that tells the JIT how to compile a method.</summary>
    public static string Option(params string[] names) =>
        $"[{Aliases.Attribute}({string.Join(" | ", names.Select(static name => $"{Aliases.Options}.{name}"))})]";

    /// <summary>The method with a routine that is ready for its reverse sweep.</summary>
    public static Method Arranged(Method method, Routine routine)
    {
        routine = Arranging.Apply(routine, method.Inputs);

        // Derivatives are named after their values.
        foreach (var load in routine.Body.All().OfType<Load>())
            MemoryWriter.Named(load);

        return method with { Routine = routine };
    }

    private static string Write(Formula formula) => HostEmitter.Emit(
        formula.Host,
        [$"The derivatives of {formula.Host.Self.Name}.{formula.Main.Name}, with common terms shared."],
        [],
        " : " + string.Join(", ", AllInterfaces(formula)),
        code => Members(code, formula),
        [
            "#pragma warning disable CS0105, CS0162, CS0219, CS0251, CS0652, CS8321, CS8520, CS8793, CS8794 "
                + "// Constants reach code that C# compiled without them.",
            "#nullable disable warnings // What may be null is read only where the formula reads it.",
            .. formula.Usings,
            Aliases.Directives,
        ]);

    private static Formula Approximated(Formula formula) => formula.Map(method =>
    {
        var routine = Approximating.Apply(method.Routine, formula.Variables(method));
        var shared = formula.Kind == FormulaKind.Objective && method is { IsSerial: false, Count: null } ? Sharing.Apply(routine) : null;
        return Arranged(method with { Unarranged = routine, Parts = shared?.Costs }, shared?.Part ?? Outputs.Dropped(routine));
    });

    private static IEnumerable<string> AllInterfaces(Formula formula) =>
    [
        .. Interfaces(formula), .. ResidualsEmitter.Interfaces(formula), .. ConstraintEmitter.Interfaces(formula),
        .. SparseEmitter.Interfaces(formula), .. SourceEmitter.Interfaces(formula), .. NamedEmitter.Interfaces(formula),
    ];

    private static string[] Interfaces(Formula formula) => formula.Kind switch
    {
        FormulaKind.Loss => ["global::Composable.ILoss"],
        FormulaKind.Function or FormulaKind.Objective => [Products],
        FormulaKind.Equations => [],
        _ => [.. Signatures.ForEachNumber("IFiniteSum"), Products, "global::Composable.IRowCost"],
    };

    private static void Members(CodeWriter code, Formula formula)
    {
        switch (formula.Kind)
        {
            case FormulaKind.Loss:
                new LossEmitter(code, formula).Emit();
                break;
            case FormulaKind.Function:
                new FunctionEmitter(code, formula).Emit();
                break;
            case FormulaKind.Equations:
                EquationsEmitter.Emit(code, formula);
                break;
            default:
                new ModelEmitter(code, formula).Emit();
                break;
        }

        NamedEmitter.Emit(code, formula);
        SourceEmitter.Emit(code, formula);
        if (formula.Accessors.Count > 0)
            code.Gap().Line("// The private members that inlined helpers use.").Lines(formula.Accessors);
    }
}

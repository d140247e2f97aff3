using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>What the compiler does with a kind of construct.</summary>
internal enum Treatment
{
    /// <summary>Nobody has decided, because it is newer than this compiler. It is refused, or left inside a method that is only called.</summary>
    Unknown,

    /// <summary>It has a rule, so derivatives can pass through it. Where the rule does not apply it is copied.</summary>
    Read,

    /// <summary>It runs as written, and must not depend on the variables.</summary>
    Copied,

    /// <summary>It runs as written, and may run any code or write anywhere.</summary>
    Opaque,

    /// <summary>The bodies of C# methods do not hold it.</summary>
    Absent,
}

/// <summary>Classes each kind of operation, method, symbol and conversion by name. Nothing is accepted for lack of a case.</summary>
internal static class Constructs
{
    /// <summary>Each test that a conversion has, by its name. A conversion is treated by the first that holds.</summary>
    public static readonly (string Name, Func<Conversion, bool> Holds, Treatment Treatment)[] Conversions =
    [
        (nameof(Conversion.IsDynamic), static cast => cast.IsDynamic, Treatment.Opaque),
        (nameof(Conversion.IsUserDefined), static cast => cast.IsUserDefined, Treatment.Read),
        (nameof(Conversion.IsIdentity), static cast => cast.IsIdentity, Treatment.Read),
        (nameof(Conversion.IsNumeric), static cast => cast.IsNumeric, Treatment.Read),
        (nameof(Conversion.IsConstantExpression), static cast => cast.IsConstantExpression, Treatment.Read),
        (nameof(Conversion.IsEnumeration), static cast => cast.IsEnumeration, Treatment.Read),
        (nameof(Conversion.IsNullable), static cast => cast.IsNullable, Treatment.Read),
        (nameof(Conversion.IsTupleLiteralConversion), static cast => cast.IsTupleLiteralConversion, Treatment.Read),
        (nameof(Conversion.IsTupleConversion), static cast => cast.IsTupleConversion, Treatment.Read),
        (nameof(Conversion.IsReference), static cast => cast.IsReference, Treatment.Read),
        (nameof(Conversion.IsSpan), static cast => cast.IsSpan, Treatment.Read),
        (nameof(Conversion.IsStackAlloc), static cast => cast.IsStackAlloc, Treatment.Read),
        (nameof(Conversion.IsThrow), static cast => cast.IsThrow, Treatment.Read),
        (nameof(Conversion.IsObjectCreation), static cast => cast.IsObjectCreation, Treatment.Read),
        (nameof(Conversion.IsCollectionExpression), static cast => cast.IsCollectionExpression, Treatment.Read),
        (nameof(Conversion.IsSwitchExpression), static cast => cast.IsSwitchExpression, Treatment.Read),
        (nameof(Conversion.IsConditionalExpression), static cast => cast.IsConditionalExpression, Treatment.Read),
        (nameof(Conversion.IsNullLiteral), static cast => cast.IsNullLiteral, Treatment.Read),
        (nameof(Conversion.IsDefaultLiteral), static cast => cast.IsDefaultLiteral, Treatment.Read),
        (nameof(Conversion.IsBoxing), static cast => cast.IsBoxing, Treatment.Read),
        (nameof(Conversion.IsUnboxing), static cast => cast.IsUnboxing, Treatment.Read),
        (nameof(Conversion.IsAnonymousFunction), static cast => cast.IsAnonymousFunction, Treatment.Copied),
        (nameof(Conversion.IsMethodGroup), static cast => cast.IsMethodGroup, Treatment.Copied),
        (nameof(Conversion.IsInterpolatedString), static cast => cast.IsInterpolatedString, Treatment.Copied),
        (nameof(Conversion.IsInterpolatedStringHandler), static cast => cast.IsInterpolatedStringHandler, Treatment.Copied),
        (nameof(Conversion.IsInlineArray), static cast => cast.IsInlineArray, Treatment.Copied),
        (nameof(Conversion.IsPointer), static cast => cast.IsPointer, Treatment.Copied),
        (nameof(Conversion.IsIntPtr), static cast => cast.IsIntPtr, Treatment.Copied),
    ];

    public static Treatment Of(IOperation operation) => operation switch
    {
        _ when IsStackAllocation(operation) => Treatment.Read,

        // Roslyn gives no kind to a type's name, to the operators of pointers, and to a statement that pins memory.
        { Kind: OperationKind.None } when operation.Syntax is StatementSyntax || operation.ChildOperations.Count == 0 => Treatment.Copied,
        { Kind: OperationKind.None } => Treatment.Opaque,
        IConversionOperation cast => Of(cast.GetConversion()),
        ICollectionExpressionOperation { Syntax: CollectionExpressionSyntax listed }
            when !listed.Elements.All(static element => element is ExpressionElementSyntax or SpreadElementSyntax) => Treatment.Unknown,
        _ => Of(operation.Kind),
    };

    public static bool IsStackAllocation(IOperation operation) => operation.Kind == OperationKind.None && operation.Type.IsSpan()
        && operation.Syntax is StackAllocArrayCreationExpressionSyntax or ImplicitStackAllocArrayCreationExpressionSyntax;

    /// <summary>A few conversions answer to none of the tests, such as that of a UTF-8 literal or of a pinned array.</summary>
    public static Treatment Of(Conversion conversion) =>
        Array.Find(Conversions, test => test.Holds(conversion)) is { Name: not null } found ? found.Treatment : Treatment.Copied;

    public static Treatment Of(OperationKind kind) => kind switch
    {
        OperationKind.Block or OperationKind.VariableDeclarationGroup or OperationKind.VariableDeclaration or OperationKind.VariableDeclarator
            or OperationKind.VariableInitializer or OperationKind.Switch or OperationKind.SwitchCase or OperationKind.CaseClause
            or OperationKind.Loop or OperationKind.Branch or OperationKind.Empty or OperationKind.Return or OperationKind.ExpressionStatement
            or OperationKind.LocalFunction or OperationKind.Conditional => Treatment.Read,
        OperationKind.Literal or OperationKind.DefaultValue or OperationKind.LocalReference or OperationKind.ParameterReference
            or OperationKind.InstanceReference or OperationKind.FieldReference or OperationKind.PropertyReference
            or OperationKind.ArrayElementReference or OperationKind.ImplicitIndexerReference or OperationKind.Discard => Treatment.Read,
        OperationKind.Conversion or OperationKind.Unary or OperationKind.Binary or OperationKind.Coalesce or OperationKind.CoalesceAssignment
            or OperationKind.ConditionalAccess or OperationKind.ConditionalAccessInstance or OperationKind.SimpleAssignment
            or OperationKind.CompoundAssignment or OperationKind.Increment or OperationKind.Decrement or OperationKind.Tuple
            or OperationKind.DeconstructionAssignment or OperationKind.DeclarationExpression => Treatment.Read,
        OperationKind.Invocation or OperationKind.Argument or OperationKind.DelegateCreation or OperationKind.AnonymousFunction
            or OperationKind.MethodReference or OperationKind.ObjectCreation or OperationKind.TypeParameterObjectCreation
            or OperationKind.ObjectOrCollectionInitializer or OperationKind.MemberInitializer or OperationKind.With
            or OperationKind.ArrayCreation or OperationKind.ArrayInitializer or OperationKind.CollectionExpression
            or OperationKind.Spread => Treatment.Read,
        OperationKind.IsPattern or OperationKind.IsType or OperationKind.SwitchExpression or OperationKind.SwitchExpressionArm
            or OperationKind.ConstantPattern or OperationKind.DeclarationPattern or OperationKind.RecursivePattern
            or OperationKind.PropertySubpattern or OperationKind.DiscardPattern or OperationKind.NegatedPattern or OperationKind.BinaryPattern
            or OperationKind.TypePattern or OperationKind.RelationalPattern => Treatment.Read,
        OperationKind.Labeled or OperationKind.Lock or OperationKind.Try or OperationKind.CatchClause or OperationKind.Using
            or OperationKind.UsingDeclaration or OperationKind.YieldBreak or OperationKind.YieldReturn or OperationKind.Throw => Treatment.Copied,
        OperationKind.AnonymousObjectCreation or OperationKind.NameOf or OperationKind.TranslatedQuery or OperationKind.TypeOf
            or OperationKind.SizeOf or OperationKind.AddressOf or OperationKind.TupleBinary or OperationKind.Range or OperationKind.ListPattern
            or OperationKind.SlicePattern or OperationKind.Utf8String or OperationKind.InlineArrayAccess or OperationKind.EventReference
            or OperationKind.None or OperationKind.Invalid => Treatment.Copied,
        OperationKind.InterpolatedString or OperationKind.InterpolatedStringText or OperationKind.Interpolation
            or OperationKind.InterpolatedStringHandlerCreation or OperationKind.InterpolatedStringAddition
            or OperationKind.InterpolatedStringAppendLiteral or OperationKind.InterpolatedStringAppendFormatted
            or OperationKind.InterpolatedStringAppendInvalid or OperationKind.InterpolatedStringHandlerArgumentPlaceholder => Treatment.Copied,
        OperationKind.Await or OperationKind.EventAssignment or OperationKind.FunctionPointerInvocation or OperationKind.DynamicObjectCreation
            or OperationKind.DynamicMemberReference or OperationKind.DynamicInvocation or OperationKind.DynamicIndexerAccess => Treatment.Opaque,

        // The roots around a body, the control-flow graph's own kinds, and Visual Basic's.
        OperationKind.MethodBody or OperationKind.ConstructorBody or OperationKind.FieldInitializer or OperationKind.PropertyInitializer
            or OperationKind.ParameterInitializer or OperationKind.Attribute => Treatment.Absent,
        OperationKind.FlowCapture or OperationKind.FlowCaptureReference or OperationKind.IsNull or OperationKind.CaughtException
            or OperationKind.StaticLocalInitializationSemaphore or OperationKind.FlowAnonymousFunction => Treatment.Absent,
        OperationKind.Stop or OperationKind.End or OperationKind.RaiseEvent or OperationKind.Parenthesized or OperationKind.OmittedArgument
            or OperationKind.ReDim or OperationKind.ReDimClause => Treatment.Absent,

        // The first is obsolete. The second, in later compilers, stands for what a collection's builder is given.
        _ when kind.ToString() == "CollectionElementInitializer" => Treatment.Absent,
        _ when kind.ToString() == "CollectionExpressionElementsPlaceholder" => Treatment.Copied,
        _ => Treatment.Unknown,
    };

    /// <summary>Whether a method's source can be read in place of its call.</summary>
    public static Treatment Of(MethodKind kind) => kind switch
    {
        MethodKind.Ordinary or MethodKind.LocalFunction or MethodKind.AnonymousFunction or MethodKind.Constructor or MethodKind.PropertyGet
            or MethodKind.PropertySet or MethodKind.UserDefinedOperator or MethodKind.Conversion
            or MethodKind.ExplicitInterfaceImplementation or MethodKind.DelegateInvoke => Treatment.Read,
        MethodKind.BuiltinOperator or MethodKind.ReducedExtension => Treatment.Copied,
        MethodKind.EventAdd or MethodKind.EventRemove or MethodKind.FunctionPointerSignature => Treatment.Opaque,
        MethodKind.Destructor or MethodKind.StaticConstructor or MethodKind.EventRaise or MethodKind.DeclareMethod => Treatment.Absent,
        _ => Treatment.Unknown,
    };

    /// <summary>Whether a name in copied code can be spelt so that it means the same in the generated file.</summary>
    public static Treatment Of(SymbolKind kind) => kind switch
    {
        SymbolKind.Local or SymbolKind.Parameter or SymbolKind.Field or SymbolKind.Property or SymbolKind.Method or SymbolKind.NamedType
            or SymbolKind.ArrayType or SymbolKind.TypeParameter or SymbolKind.Discard => Treatment.Read,
        SymbolKind.Alias or SymbolKind.Namespace or SymbolKind.Event or SymbolKind.Label or SymbolKind.RangeVariable or SymbolKind.DynamicType
            or SymbolKind.PointerType or SymbolKind.FunctionPointerType or SymbolKind.ErrorType => Treatment.Copied,
        SymbolKind.Assembly or SymbolKind.NetModule or SymbolKind.Preprocessing => Treatment.Absent,
        _ => Treatment.Unknown,
    };
}

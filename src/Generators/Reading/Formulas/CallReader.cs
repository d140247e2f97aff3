using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads calls: of known functions by their rules, and of the project's own methods by inlining them.</summary>
internal sealed class CallReader(Reader reader)
{
    public static bool IsAutomatic(ISymbol member) => member is IPropertySymbol { IsVirtual: false, IsOverride: false }
        && member.ContainingType.GetMembers().OfType<IFieldSymbol>()
            .Any(field => SymbolEqualityComparer.Default.Equals(field.AssociatedSymbol, member));

    public Value? Read(IInvocationOperation call)
    {
        var method = call.TargetMethod;
        if ((method.IsMath() ? Math(call) : new SpanCalls(reader).Read(call)) is { } known)
            return known;

        // A method that is given no number and no span cannot depend on the variables, so C# can call it as it is.
        var body = method.IsMath() ? null : reader.Project.Body(method.OriginalDefinition);
        bool mayVary = method.MethodKind == MethodKind.LocalFunction || method.Parameters.Any(static parameter => CanVary(parameter.Type))
            || (reader.Choices.IsThorough && HandlesObjects(method));
        return body is not null && (mayVary || SoleResult(body) is not null && body.ChildOperations.Count == 1)
            ? Inline(call, method, body, call.Instance, call.Arguments)
            : null;
    }

    /// <summary>A property of the model that is one expression, so that a loop over it has a known count.</summary>
    public Value? Property(IOperation operation) =>
        operation is IPropertyReferenceOperation { Instance: IInstanceReferenceOperation, Property.GetMethod: { } getter } read
        && reader.Frame.Receiver is null && reader.Project.Body(getter) is { ChildOperations.Count: 1 } body && SoleResult(body) is not null
        && !body.Descendants().Any(static part => part is IFieldReferenceOperation { Field.IsImplicitlyDeclared: true })
            ? Inline(read, getter, body, read.Instance, read.Arguments)
            : null;

    /// <summary>A function of <c>Math</c> whose arguments are all of one kind, or null if it has no rule.</summary>
    public Value? Math(IMethodSymbol method, Kind kind, Term[] terms)
    {
        var x = terms[0];
        string name = method.Name;
        Term Rounded(string function) => reader.Rounded(method.Parameters[0].Type, x.Call(function));
        return (kind, name) switch
        {
            (Kind.Integer, "Max") => (x < terms[1]).Choose(terms[1], x),
            (Kind.Integer, "Min") => (x < terms[1]).Choose(x, terms[1]),
            (Kind.Integer, _) => null as Value,
            (_, "SinCos") => new Items([Rounded("Sin"), Rounded("Cos")]),
            (_, "IsNaN") => !x.IsEqualTo(x),
            _ when method.ReturnType.Holds() == Kind.Flag && terms.Length == 1 => reader.Code.Compute(
                $"{method.ContainingType.FullName()}.{name}(({method.Parameters[0].Type.FullName()}){Template.Input(0)})", Kind.Flag, x),
            _ => (Functions.Call(name, terms) ?? (reader.Choices.IsThorough ? Functions.Rewritten(name, terms) : null)) is { } value
                ? reader.Rounded(method.ReturnType, value)
                : null as Value,
        };
    }

    /// <summary>An operator or a conversion that the project declares.</summary>
    public Value? Operator(IOperation operation, IMethodSymbol method, Func<Value[]> operands)
    {
        if (!method.IsStatic || operation.Type.IsNullable() || reader.Project.Body(method) is not { } body
            || Fault(method, method) is not null || operation.ChildOperations.Any(static operand => operand.Type.IsNullable()))
        {
            return null;
        }

        return Run(new Frame(method, body, reader.Frame, null), body, operands());
    }

    public Value Inline(
        IOperation call, IMethodSymbol called, IOperation body, IOperation? instance, IEnumerable<IArgumentOperation> arguments)
    {
        var method = called.OriginalDefinition.PartialImplementationPart ?? called.OriginalDefinition;
        if (Fault(called, method) is { } fault)
            throw new NotDifferentiableException(call, $"'{method.Name}' {fault}");

        bool isOwn = instance is null or IInstanceReferenceOperation;
        var self = method.IsStatic ? null : isOwn ? reader.Frame.Self : Changed(call, method, instance!);
        var receiver = method.IsStatic ? null : self?.Get() ?? (isOwn ? reader.Frame.Receiver : reader.Expressions.Read(instance!));
        var frame = new Frame(method, body, reader.Frame, receiver) { Self = self };
        Bind(frame, arguments);
        return Run(frame, body);
    }

    /// <summary>Reads the arguments of a call, and gives them to its frame.</summary>
    public void Bind(Frame frame, IEnumerable<IArgumentOperation> arguments)
    {
        List<(IParameterSymbol Parameter, Value Value)> values = [];
        foreach (var argument in arguments)
        {
            var parameter = frame.Method.Parameters[argument.Parameter!.Ordinal];
            if (parameter.RefKind is RefKind.Ref or RefKind.Out)
                frame.Bind(parameter, reader.Expressions.Target(argument.Value) ?? throw Refusals.ForeignWrite(argument.Value.Syntax));
            else if (parameter.RefKind != RefKind.None && Referent(argument.Value) is { } referent)
                frame.Bind(parameter, referent);
            else
                values.Add((parameter, Argument(argument)));
        }

        Declare(frame, values);
    }

    /// <summary>Reads a method's body with a value for each parameter.</summary>
    public Value Run(Frame frame, IOperation body, Value[] arguments)
    {
        Declare(frame, frame.Method.Parameters.Zip(arguments, static (parameter, value) => (parameter, value)));
        return Run(frame, body);
    }

    /// <summary>Reads a method's body in a frame whose parameters are bound.</summary>
    public Value Run(Frame frame, IOperation body)
    {
        var caller = reader.Frame;
        reader.Frame = frame;
        Value result = reader.Code.Nothing;
        var statements = body.ChildOperations.Where(static statement => statement is not ILocalFunctionOperation).ToList();
        if (SoleResult(body) is { } returned)
        {
            reader.Statements.Within(null, null, () => reader.Statements.ReadAll(statements.GetRange(0, statements.Count - 1)));
            result = reader.Expressions.Read(returned);
        }
        else
        {
            frame.Result = frame.Method.ReturnsVoid ? null : Slot.Create(reader, frame.Method.ReturnType, "result", body.Syntax);
            reader.Statements.Within(null, null, () => reader.Statements.ReadAll(statements));
            result = frame.Result?.Get() ?? result;
        }

        reader.Frame = caller;
        return result;
    }

    private static bool CanVary(ITypeSymbol type) => type.IsReal() || type.Element().IsReal() || type.TupleItems()?.Any(CanVary) == true;

    /// <summary>What a body returns, if its only <c>return</c> is its last statement.</summary>
    private static IOperation? SoleResult(IOperation body)
    {
        var last = body.ChildOperations.LastOrDefault(static statement => statement is not ILocalFunctionOperation);
        return last is IReturnOperation { Kind: OperationKind.Return } exit && Returns(body).Count() == 1 ? exit.ReturnedValue : null;
    }

    private static IEnumerable<IOperation> Returns(IOperation operation) => operation switch
    {
        IReturnOperation => [operation],
        ILocalFunctionOperation or IAnonymousFunctionOperation => [],
        _ => operation.ChildOperations.SelectMany(Returns),
    };

    private Value? Math(IInvocationOperation call)
    {
        var kinds = call.Arguments.Select(static argument => argument.Parameter?.Type.Holds()).Distinct().ToList();
        if (call.Instance is not null || kinds is not [{ } kind and (Kind.Real or Kind.Integer)])
            return null;

        var terms = new Term[call.Arguments.Length];
        foreach (var argument in call.Arguments)
            terms[argument.Parameter!.Ordinal] = reader.As(kind, reader.Expressions.Read(argument.Value));

        return Math(call.TargetMethod, kind, terms);
    }

    /// <summary>Whether a method takes what may hold the variables inside it, or gives what may come to hold them.</summary>
    private bool HandlesObjects(IMethodSymbol method) =>
        method.ReturnType.Element().IsReal() || (!method.IsStatic && reader.Choices.IsOpen(method.ContainingType))
        || method.Parameters.Select(static parameter => parameter.Type).Append(method.ReturnType)
            .SelectMany(static type => type.TupleItems() ?? [type])
            .Any(type => type.IsJagged() || type.IsSequenceOfReals() || type.TypeKind == TypeKind.Delegate || reader.Choices.IsOpen(type));

    /// <summary>The variable of the struct that a method is called on, if the method changes it.</summary>
    private Slot? Changed(IOperation call, IMethodSymbol method, IOperation instance)
    {
        if (!instance.Type!.IsMutableStruct() || method.IsReadOnly || new SharedWrites(reader.Project).Find(method) is null)
            return null;

        return reader.Objects.Opens(instance.Type)
            ? reader.Objects.Variable(instance)
            : throw new NotDifferentiableException(call, $"'{method.Name}' changes its struct. Return a new one") { IsAboutWrite = true };
    }

    private void Declare(Frame frame, IEnumerable<(IParameterSymbol Parameter, Value Value)> values)
    {
        var caller = reader.Frame;
        reader.Frame = frame;
        foreach (var (parameter, value) in values)
            reader.Declare(parameter, value);

        reader.Frame = caller;
    }

    /// <summary>What an <c>in</c> argument refers to, since the method sees it change.</summary>
    private Slot? Referent(IOperation argument) =>
        Frame.LocalOf(argument) is { } local ? reader.Frame.Find(local) : reader.Spans.Element(argument);

    /// <summary>An argument that the compiler supplies has no text of its own, and so cannot be left to plain code.</summary>
    private Value Argument(IArgumentOperation argument) =>
        argument.ArgumentKind == ArgumentKind.Explicit || argument.Value.ConstantValue.HasValue
            ? reader.Expressions.Read(argument.Value)
            : reader.Spans.Read(argument.Value)
                ?? throw new NotDifferentiableException(
                    argument, $"'{argument.Parameter!.Name}' is left to the compiler. Pass it explicitly");

    private string? Fault(IMethodSymbol called, IMethodSymbol method) => method switch
    {
        _ when reader.Frame.IsOpen(method) => "calls itself. Write the recursion as a loop",
        _ when method.IsGenericMethod || !SymbolEqualityComparer.Default.Equals(called.ContainingType, method.ContainingType) =>
            "is generic. Write it for double",
        { IsVirtual: true } or { IsOverride: true, IsSealed: false } when !method.ContainingType.IsSealed =>
            "is virtual, so its code is not known. Seal it, or make it static",
        { IsAsync: true } or { ReturnsByRef: true } => "does not simply return a value. Make it do so",
        _ => null,
    };
}

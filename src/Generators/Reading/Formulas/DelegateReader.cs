using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Follows a lambda or a method group from where a row makes it to where it is called, and inlines it there.</summary>
internal sealed class DelegateReader(Reader reader)
{
    public Value? Create(IDelegateCreationOperation creation) => creation.Target switch
    {
        _ when reader.Choices.IsPlain(creation.Syntax) => null,
        IAnonymousFunctionOperation lambda when IsSimple(lambda.Symbol) =>
            new Function(lambda.Symbol, lambda.Body, reader.Frame, null, creation.Syntax),
        IMethodReferenceOperation { Method: var method, IsVirtual: false } when method.IsMath() && method.IsStatic
            && method.Parameters.All(static parameter => parameter.Type.IsReal()) =>
            new Function(method, null, reader.Frame, null, creation.Syntax),
        IMethodReferenceOperation { Method: var method, IsVirtual: false, Instance: null or IInstanceReferenceOperation } when IsSimple(method)
            && reader.Project.Body(method) is { } body =>
            new Function(method, body, reader.Frame, method.IsStatic ? null : reader.Frame.This(), creation.Syntax),
        _ => null,
    };

    public Value? Invoke(IInvocationOperation call)
    {
        if (reader.Expressions.Read(call.Instance!) is not Function function)
            return null;

        var values = new Value[call.Arguments.Length];
        foreach (var argument in call.Arguments)
            values[argument.Parameter!.Ordinal] = reader.Expressions.Read(argument.Value);

        return Call(function, values);
    }

    public Value Call(Function function, params Value[] values)
    {
        var method = function.Method;
        if (function.Body is not { } body)
        {
            return reader.Calls.Math(method, Kind.Real, [.. values.Select(value => reader.As(Kind.Real, value))])
                ?? throw Refuse($"'{method.Name}' has no derivative rule. Pass a lambda");
        }

        return function.Scope.IsOpen(method)
            ? throw Refuse($"'{method.Name}' calls itself. Write the recursion as a loop")
            : reader.Calls.Run(new Frame(method, body, function.Scope, function.Receiver), body, values);

        NotDifferentiableException Refuse(string reason) => new(function.Syntax.GetLocation(), reason);
    }

    /// <summary>A function that takes a delegate could be handed itself, and would never finish inlining.</summary>
    private static bool IsSimple(IMethodSymbol method) =>
        method is { IsGenericMethod: false, ContainingType.IsGenericType: false, IsAsync: false, RefKind: RefKind.None, IsExtensionMethod: false }
        && method.Parameters.All(static parameter => parameter is { RefKind: RefKind.None, Type.TypeKind: not TypeKind.Delegate });
}

using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Follows a lambda or a method group from where a row makes it to where it is called, and reads it there.</summary>
internal sealed class DelegateReader(Reader reader)
{
    public Value? Create(IDelegateCreationOperation creation)
    {
        if (reader.OpenRegion(creation) is null)
            return null;

        var closure = reader.Scope.Closures[creation];
        var outer = OuterFrame(closure);
        var instance = closure.Receiver is null ? null : ((IMethodReferenceOperation)creation.Target).Instance;
        return new Function(closure, outer, instance is null ? null : reader.Read(instance));
    }

    /// <summary>Calls a delegate, whether its code is known or not.</summary>
    public Value Apply(IOperation call, Value function, ITypeSymbol type, params Value[] arguments)
    {
        var invoke = ((INamedTypeSymbol)type).DelegateInvokeMethod!;
        var site = reader.Scope.Site(call);
        if (site.IsRead)
            return Call(call, site, function, [.. arguments.Select(static argument => new FixedSlot(argument))], invoke.ReturnType).Get();

        var refusal = site.Fault ?? Refusals.HiddenDelegate(call.Syntax);
        string Spell(string? target, Holes holes) =>
            $"{target}({string.Join(", ", invoke.Parameters.Select(parameter => holes.Take(arguments[parameter.Ordinal], parameter.Type)))})";
        return reader.Plain.Through(new FixedSlot(function), type, invoke.ReturnType, Spell, changes: false, refusal, makes: true);
    }

    public Slot Call(IOperation call, CallSite site, Value function, Slot[] arguments, ITypeSymbol result)
    {
        Target TargetOf(Function one) => site.Targets.Find(target => ReferenceEquals(target.Closure, one.Closure))
            ?? throw new NotDifferentiableException(Refusals.HiddenDelegate(call.Syntax));
        if (function is Function known)
            return Enter(call, TargetOf(known), known, arguments);

        var choice = function as Choice ?? new Choice(reader.Graph.Integer(0), []);
        var tag = reader.Code.NotNull(!choice.Tag.IsZero(), choice.Tag);
        if (choice.Options.Length == 0)
            return new FixedSlot(reader.Code.Nothing);

        // Two options may be one lambda in two frames, so each gets a target of its own.
        var options = choice.Options.Cast<Function>().ToList();
        var targets = options.Select(option => TargetOf(option) with { }).ToList();
        int Position(Target target) => targets.FindIndex(one => ReferenceEquals(one, target));
        Term IsChosen(Target target) => tag.IsEqualTo(tag.Of(Position(target) + 1));
        Slot Run(Target target) => Enter(call, target, options[Position(target)], arguments);
        return options.Count == 1 ? Run(targets[0]) : reader.Calls.Select(targets, result, IsChosen, Run);
    }

    private Frame? OuterFrame(Closure closure) => closure switch
    {
        { Outer: null } => null,
        { Method.MethodKind: MethodKind.LocalFunction } => reader.Frame.Home(closure.Method),
        _ => reader.Frame,
    };

    private Slot Enter(IOperation call, Target target, Function function, Slot[] arguments)
    {
        if (reader.Project.Slopes.For(target.Method) is not null)
            return new FixedSlot(new SlopeReader(reader, call).Apply(target.Method, [.. arguments.Select(static argument => argument.Get())]));
        if (target.Scope is not { } scope)
            return new FixedSlot(new MathReader(reader).Apply(target.Method, [.. arguments.Select(static argument => argument.Get())]));

        if (function.Receiver is not { } receiver)
            return reader.Calls.Enter(scope, function.Outer, arguments);

        if (receiver is Scalar { Term.Node: { Operation: Operation.Input, Text: "this" } })
            return reader.Calls.Enter(scope, null, [reader.Model, .. arguments]);

        var type = function.Closure.Receiver!.Type!;
        bool needsCast = receiver is Scalar && scope.Callee.HasThis && !type.IsSame(scope.This.Type);
        var self = new FixedSlot(needsCast ? reader.Plain.Cast(receiver, type, scope.This.Type!, null) : receiver);
        return reader.Calls.Enter(scope, null, [self, .. arguments]);
    }
}

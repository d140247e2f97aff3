using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads calls: of known functions by their rules, and of the project's own methods by their source.</summary>
internal sealed class CallReader(Reader reader)
{
    /// <summary>The method that a call names, once the type arguments are known.</summary>
    public static IMethodSymbol MethodOf(IInvocationOperation call, Scope scope)
    {
        var method = scope.Types.Member(call.TargetMethod);
        var owner = method.IsStatic && call.ConstrainedToType is { } parameter ? scope.Types.Of(parameter) : null;
        return owner is null or ITypeParameterSymbol ? method : Dispatch.Implementation(owner, method);
    }

    public Slot? Read(IInvocationOperation call)
    {
        if (Dispatch.IsOmitted(call))
            return new FixedSlot(reader.Code.Nothing);

        var method = MethodOf(call, reader.Scope);
        if (reader.Project.Slopes.For(method) is not null)
        {
            return reader.Scope.ShapeOf(call).Carries
                ? new FixedSlot(new SlopeReader(reader, call).Apply(method, [.. Arguments(call.Arguments).Select(static argument => argument.Get())]))
                : null;
        }
        if (Intrinsics.Of(method, Operands.InOrder(call), reader.TypeOf) is not Intrinsic.None and var intrinsic)
            return Intrinsical(call, method, intrinsic) is { } value ? new FixedSlot(value) : null;

        var site = reader.Scope.Site(call);
        if (!site.IsRead)
            return null;

        if (method.MethodKind == MethodKind.DelegateInvoke)
            return reader.Delegates.Call(call, site, reader.Read(call.Instance!), Arguments(call.Arguments), method.ReturnType);

        var instance = method.MethodKind == MethodKind.LocalFunction ? null : call.Instance;
        Slot[] operands = instance is null ? Arguments(call.Arguments) : [Receiver(instance, call), .. Arguments(call.Arguments)];
        return Run(call, site, operands, instance is null ? null : reader.TypeOf(instance));
    }

    /// <summary>What a member is called on. As in C#, a struct that is read-only here gives a copy to a member that changes it.</summary>
    public Slot Receiver(IOperation instance, IOperation call)
    {
        var member = (call as IInvocationOperation)?.TargetMethod ?? (call as IMemberReferenceOperation)?.Member;
        if (member?.ContainingType.ExtensionParameter is { } extension)
            return Pass(instance, extension);

        var owner = reader.Members.Owner(instance);
        var targets = reader.Scope.Sites(call).SelectMany(static site => site.Targets);
        bool changes = targets.Any(static target => target.Scope is { This.IsAssigned: true });
        return changes && Assignments.IsReadOnly(instance, reader.Scope.Member) ? new FixedSlot(owner.Get()) : owner;
    }

    /// <summary>An operand as a parameter takes it: its value, or else its variable.</summary>
    public Slot Pass(IOperation operand, IParameterSymbol parameter) =>
        parameter.RefKind == RefKind.None ? new FixedSlot(reader.Read(operand)) : reader.Targets.Locate(operand);

    /// <summary>Reads arguments in the order of the source, and gives them in that of their parameters.</summary>
    public Slot[] Arguments(IReadOnlyList<IArgumentOperation> arguments)
    {
        var slots = new Slot[arguments.Count];
        foreach (var argument in arguments)
        {
            var parameter = argument.Parameter!;
            slots[parameter.Ordinal] = Pass(argument.Value, parameter);
        }

        return slots;
    }

    /// <summary>Reads a call that may run one of several methods, by its receiver's type.</summary>
    /// <param name="call">The operation.</param>
    /// <param name="site">What the analysis found for it.</param>
    /// <param name="operands">The receiver, if there is one, and the arguments.</param>
    /// <param name="receiver">The static type of the receiver.</param>
    public Slot Run(IOperation call, CallSite site, Slot[] operands, ITypeSymbol? receiver)
    {
        Slot Enter(Target target)
        {
            var scope = target.Scope!;
            var outer = scope.Callee.IsNested ? reader.Frame.Home(target.Method) : null;
            return this.Enter(scope, outer, scope.Callee.HasThis ? [Self(operands[0], receiver!, scope), .. operands.Skip(1)] : operands);
        }

        if (site.Targets is [var only])
            return Enter(only);

        var self = operands[0].Get();
        return Select(site.Targets, site.Targets[0].Method.ReturnType, target => IsFor(self, receiver!, target), Enter);
    }

    /// <summary>Reads the first of several calls whose test holds, or else the last.</summary>
    public Slot Select(IReadOnlyList<Target> targets, ITypeSymbol type, Func<Target, Term> test, Func<Target, Slot> call)
    {
        if (targets.Any(static target => target.Method.RefKind != RefKind.None))
            throw reader.Refuse("this returns a reference from one of several methods. Return the value");

        var shape = targets.Select(static target => target.Scope?.Result.Shape ?? Shape.Varying).Aggregate(reader.Analysis.Join);
        var result = type.IsVoid() ? new FixedSlot(reader.Code.Nothing) : (Slot)reader.NewSlot(shape, type, "result");
        var isOpen = reader.Graph.Always;
        foreach (var target in targets)
        {
            var holds = ReferenceEquals(target, targets[^1]) ? isOpen : isOpen & test(target);
            reader.Code.If(holds, () => result.Set(call(target).Get()));
            isOpen &= !holds;
        }

        return result;
    }

    /// <summary>Inlines a method, or calls it as a subroutine if other calls share its scope.</summary>
    public Slot Enter(Scope scope, Frame? outer, Slot[] operands) => scope.Callers.Count > 1 && scope.Callee.Method.RefKind == RefKind.None
        ? new FixedSlot(reader.Subroutines.Call(scope, outer, operands))
        : Inline(scope, outer, operands);

    public Slot Inline(Scope scope, Frame? outer, Slot[] operands)
    {
        var caller = reader.Frame;
        reader.Frame = new Frame(scope, outer);
        using (reader.Subroutines.Entering(scope))
        {
            var inputs = Subroutines.Inputs(scope);
            for (int index = 0; index < inputs.Length; index++)
                Bind(inputs[index], operands[index]);

            var result = Body();
            reader.Frame = caller;
            return result;
        }
    }

    /// <summary>Reads the method of the current frame, whose parameters are bound.</summary>
    public Slot Body()
    {
        var (frame, callee) = (reader.Frame, reader.Scope.Callee);
        reader.Objects.Prepare(callee);
        if (callee.Backing is { } backing)
            return Automatic(callee, reader.Scope.Types.Member(backing));

        List<IOperation> statements = [.. callee.Body?.ChildOperations.Where(static statement => statement is not ILocalFunctionOperation) ?? []];
        if (callee.SoleResult is { } returned)
        {
            reader.Statements.Within(null, null, () => reader.Statements.ReadAll(statements.GetRange(0, statements.Count - 1)));
            return callee.Method.RefKind == RefKind.None ? new FixedSlot(reader.Read(returned)) : reader.Targets.Locate(returned);
        }

        var result = reader.Scope.Result;
        frame.Result = result.Type.IsVoid() ? new FixedSlot(reader.Code.Nothing) : reader.NewSlot(result.Shape, result.Type!, "result");
        reader.Statements.Within(null, null, () => reader.Statements.ReadAll(statements));
        return new FixedSlot(frame.Result.Get());
    }

    private FixedSlot Automatic(Callee accessor, IFieldSymbol backing)
    {
        var kept = reader.Members.Field(backing.IsStatic ? null : reader.Frame.Self, reader.Scope.This.Type, backing);
        if (!accessor.Method.ReturnsVoid)
            return new FixedSlot(kept.Get());

        kept.Set(reader.SlotOf(accessor.Parameters[^1]).Get());
        return new FixedSlot(reader.Code.Nothing);
    }

    private void Bind(Input input, Slot operand)
    {
        // A temporary that the method assigns needs a variable, which a discard does not have.
        bool isAlias = input.IsReference && !(operand is FixedSlot && input.Variable.IsAssigned);
        var slot = isAlias ? operand : reader.NewSlot(input.Variable, input.Name, operand.Get());
        if (input.Parameter is null)
            reader.Frame.Self = slot;
        else
            reader.Frame.Bind(input.Parameter, slot);
    }

    /// <summary>A receiver as the type that declares the method.</summary>
    private Slot Self(Slot receiver, ITypeSymbol type, Scope callee)
    {
        if (type.IsValueType && type.IsSame(callee.This.Type))
            return receiver;

        var value = receiver.Get();
        if (value is Reference box && callee.This.Type!.IsValueType)
            return new FixedSlot(new Items([.. callee.This.Type.Fields().Select(field => reader.Objects.Field(box, field).Get())]));

        if (value is Reference held)
            return new FixedSlot(held with { Address = reader.Objects.Address(held) });

        // A call on null throws, even if the method never looks at its object.
        if (type.IsReferenceType && receiver != reader.Frame.Self && !value.IsAbsent)
        {
            string Touch(Holes holes) => $"{holes.Take(value, type)}.GetType() is null";
            reader.Plain.Evaluate(reader.Project.Flag, Touch, null, canThrow: true, readsMemory: false);
        }

        if (type.IsSame(callee.This.Type))
            return new FixedSlot(value);

        return new FixedSlot(reader.Plain.Cast(value, type, callee.This.Type!, Refusals.Conversion(reader.Code.Syntax)));
    }

    private Term IsFor(Value self, ITypeSymbol type, Target target)
    {
        if (self is Reference held)
            return reader.Objects.IsAny(held, one => target.Types.Exists(one.IsSame));

        var isAny = reader.Graph.Never;
        foreach (var one in target.Types)
        {
            string Test(Holes holes) => $"{holes.Take(self, type)}.GetType() == typeof({reader.Name(one)})";
            isAny |= reader.As(Kind.Flag, reader.Plain.Evaluate(reader.Project.Flag, Test, null));
        }

        return isAny;
    }

    private Value? RequireObject(IOperation argument)
    {
        if (!reader.Scope.ShapeOf(argument).IsLive)
            return null;

        var exists = reader.Expressions.Exists(reader.Read(argument), reader.TypeOf(argument)!);
        reader.Code.ThrowIf(!exists, Assignments.LocalOf(argument)?.Name ?? "argument", nameof(ArgumentNullException));
        return reader.Code.Nothing;
    }

    private Value? Intrinsical(IInvocationOperation call, IMethodSymbol method, Intrinsic intrinsic)
    {
        var operands = Operands.InOrder(call);
        switch (intrinsic)
        {
            case Intrinsic.Function:
                return new MathReader(reader).Apply(method, [.. Arguments(call.Arguments).Select(static argument => argument.Get())]);
            case Intrinsic.Namesake when reader.Scope.ShapeOf(call).Carries:
                return Namesakes.Apply(method, [.. Arguments(call.Arguments).Select(argument => reader.As(Kind.Real, argument.Get()))]);
            case Intrinsic.Mark:
                return MarkReader.Read(reader, method, [.. operands.Select(reader.Read)]);
            case Intrinsic.NullCheck:
                return RequireObject(Operands.Unwrapped(operands[0]));
            case Intrinsic.TypeOf:
                return reader.OpenRegion(operands[0]) is { Kind: RegionKind.Object } ? reader.Objects.TypeOf(operands[0], method.ReturnType) : null;
            case Intrinsic.Conversion:
                return reader.Rounded(method.ReturnType, reader.Real(operands[0]));
            case Intrinsic.Unwrap when reader.Touches(call):
                var (value, type) = (reader.Read(operands[0]), reader.TypeOf(operands[0])!);
                var otherwise = operands.Length > 1 ? reader.Read(operands[1]) : reader.Expressions.Default(type.Underlying());
                var exists = reader.Expressions.Exists(value, type);
                return reader.Expressions.Choose(call, exists, () => reader.Expressions.Content(value, type), () => otherwise);
            case Intrinsic.List:
                return reader.OpenRegion(operands[0]) is null ? null : reader.Lists.Change(method.Name, operands);
            case Intrinsic.Stage or Intrinsic.Terminal:
                return reader.Scope.Site(call, QueryReader.Role).IsRead ? new QueryReader(reader, call, method).Read() : null;
            case Intrinsic.Tensor:
                return reader.Touches(call) ? new TensorCalls(reader).Read(call, method) : null;
            case Intrinsic.Matrix:
                return reader.Touches(call) ? new MatrixCalls(reader, call).Read() : null;
            case Intrinsic.Unwrap or Intrinsic.Namesake:
                return null;
            default:
                return new SpanCalls(reader, call).Read(intrinsic);
        }
    }
}

using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>
/// Finds, before a method is read, what may depend on the variables, what plain code uses, and what may be written through which
/// name. It walks the method and all that it calls until no fact is added, without regard to the order of statements.
/// </summary>
/// <remarks>
/// It overestimates. That can only make a model slower or refuse it: whether a real that plain code takes does depend on the
/// variables is decided afterwards, on the statements that were read.
/// </remarks>
internal sealed partial class Analysis
{
    private readonly Project _project;
    private readonly Heap _heap;

    /// <summary>What an initializer, a property pattern or a <c>?.</c> is applied to, innermost on top.</summary>
    private readonly Stack<Place> _subjects = [];
    private int _round;

    /// <param name="project">The compilation.</param>
    /// <param name="method">A method of the model.</param>
    /// <param name="arguments">Gives the shape of each of its parameters.</param>
    public Analysis(Project project, Callee method, Func<IParameterSymbol, Scope, Shape> arguments)
    {
        _project = project;
        _heap = new Heap(project);
        Main = new Scope(method, method.Method, new Substitution(project.Compilation), null) { Cause = method.Body! };
        _heap.Scope = Main;
        _heap.Fill(Main.This, new Shape(Traits.Shared));
        foreach (var parameter in method.Parameters)
            _heap.Fill(Main.VariableOf(parameter), arguments(parameter, Main));

        Saturate();
        _heap.IsSettled = true;
        Saturate();
    }

    public Scope Main { get; }

    /// <inheritdoc cref="Heap.Write"/>
    public SharedWrite? Write => _heap.Write;

    /// <inheritdoc cref="Heap.ChangesPlainReals"/>
    public bool ChangesPlainReals => _heap.ChangesPlainReals;

    /// <summary>Whether the code may read a real from text.</summary>
    public bool ParsesText { get; private set; }

    private Scope Scope => _heap.Scope;

    /// <summary>The shape of a value that may have either of two that met in the analysis.</summary>
    public Shape Join(Shape a, Shape b) => _heap.Join(a, b);

    private void Saturate()
    {
        do
        {
            _heap.HasGrown = false;
            _round++;
            Walk(Main);
            if (Main.This.AssignedAt is { } cause)
            {
                _heap.ChangeModel(cause, "this changes the model's own data");
                _heap.Escape(Main.This.Shape, () => Refusals.Of(cause));
            }
        }
        while (_heap.HasGrown);
    }

    private void Walk(Scope scope)
    {
        if (scope.Round == _round)
            return;

        _project.Cancellation.ThrowIfCancellationRequested();
        var outer = _heap.Scope;
        (scope.Round, _heap.Scope) = (_round, scope);
        Prepare(scope.Callee);
        if (scope.Callee.Body is { } body)
            Visit(body);

        _heap.Scope = outer;
    }

    private Shape Visit(IOperation operation)
    {
        if (operation is INameOfOperation)
            return Shape.None;

        if (Constructs.Of(operation) != Treatment.Read || Refusals.IsBroken(operation))
            return Note(operation, Copied(operation));

        if (!Statement(operation))
            return Note(operation, Expression(operation));

        if (_project.Structure.WhyCopied(operation) is { } cause)
            LeaveToPlainCode(operation, () => Refusals.Of(cause));

        return Shape.None;
    }

    private void VisitAll(IEnumerable<IOperation?> operations)
    {
        foreach (var operation in operations.OfType<IOperation>())
            Visit(operation);
    }

    private Shape Note(IOperation operation, Shape shape)
    {
        var type = Scope.TypeOf(operation);
        shape = shape.As(type);
        Scope.Shapes[operation] = shape;

        // An array that is only handed to a query as one of its interfaces is still held as an array.
        bool isHanded = operation.Parent is IArgumentOperation && type.IsCollectionInterface();
        if (type is not null)
            _heap.CheckMixture(shape, isHanded ? Scope.TypeOf(Operands.Unwrapped(operation)) : type);

        return shape;
    }

    /// <summary>An operation without a rule. Its parts are still visited, for what they write.</summary>
    private Shape Copied(IOperation operation)
    {
        VisitAll(operation.ChildOperations);
        switch (operation)
        {
            case var _ when Constructs.Of(operation) is Treatment.Opaque or Treatment.Unknown:
                _heap.ChangeModel(operation, "it is not known what this changes");
                break;
            case IUsingOperation { Resources: var resources }:
                Dispose(operation, resources);
                break;
            case IUsingDeclarationOperation { DeclarationGroup: var resources }:
                Dispose(operation, resources);
                break;
            case IConversionOperation { Operand: var buffer } cast when cast.GetConversion().IsInlineArray:
                TakeAddress(buffer, operation, writes: !cast.Type.Is("System.ReadOnlySpan"));
                break;
            case IAddressOfOperation address:
                PlaceOf(address.Reference).Write(Shape.Unknown, operation);
                break;
        }

        LeaveToPlainCode(operation);
        return operation.Kind is OperationKind.Throw or OperationKind.TypeOf or OperationKind.Utf8String ? Shape.None : Shape.Unknown;
    }

    /// <summary>Notes that plain code makes a span or a reference of a variable, which can outlast that code.</summary>
    private void TakeAddress(IOperation variable, IOperation cause, bool writes)
    {
        if (writes)
            PlaceOf(variable).Write(Shape.Unknown, cause);
        if (Assignments.Owner(variable) is { } local)
            _heap.Box(Scope.VariableOf(local), () => Refusals.Of(cause));
    }

    private void LeaveToPlainCode(IOperation operation) => LeaveToPlainCode(operation, () => Refusals.Of(operation));

    /// <summary>Lets all escape that the text of an operation uses. Of an operand that is read apart, only the value does.</summary>
    private void LeaveToPlainCode(IOperation operation, Func<Refusal> cause)
    {
        var apart = Operands.Of(operation).ToSet();
        Leave(operation);

        void Leave(IOperation part)
        {
            if (part != operation)
                _heap.Escape(Scope.ShapeOf(part), cause);
            if (apart.Contains(part) || (part != operation && Excerpt.IsLengthOfLocal(part)))
                return;

            if (Assignments.IsCaptured(part))
                _heap.Escape(Scope.This.Shape, cause);

            foreach (var variable in Scope.Sites(part).SelectMany(static site => site.Captured))
                _heap.Escape(variable.Shape, cause);

            foreach (var child in part.ChildOperations)
                Leave(child);
        }
    }

    /// <summary>The region of an expression that makes objects.</summary>
    private Region Make(IOperation operation, RegionKind kind, ITypeSymbol type)
    {
        if (!Scope.Regions.TryGetValue(operation, out var region))
        {
            region = new Region(kind, type, operation.Syntax, Scope) { IsMadeByRow = operation is not IMemberReferenceOperation };
            Scope.Regions[operation] = region;
        }

        // Generated code can hold an object of a type that it cannot name only as its fields.
        if (kind != RegionKind.Query && !_project.CanName(type))
            _heap.Carry(region);

        return region.Root;
    }

    /// <summary>The value of an expression that makes objects. Unless they are open it is plain code.</summary>
    private Shape Made(IOperation operation, Region region)
    {
        if (_heap.IsSettled && !region.Root.IsOpen)
            LeaveToPlainCode(operation, () => region.Root.Escape ?? Refusals.Of(operation));

        return new Shape(Traits.None, region);
    }

    private Shape Within(Place subject, Func<Shape> visit)
    {
        _subjects.Push(subject);
        var shape = visit();
        _subjects.Pop();
        return shape;
    }
}

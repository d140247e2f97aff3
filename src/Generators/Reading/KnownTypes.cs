namespace Composable.Generators.Reading;

/// <summary>The names from the runtime library that the generator depends on.</summary>
internal static class KnownTypes
{
    public const string Solver = "Composable.SolverAttribute";
    public const string Slot = "Composable.Authoring.Slot";
    public const string Stage = "Composable.Authoring.Stage";
    public const string StageInfo = "Composable.Authoring.StageAttribute";
    public const string Component = "Composable.Authoring.ComponentAttribute";
    public const string DefaultComponent = "Composable.Authoring.DefaultComponentAttribute";
    public const string Hook = "Composable.Authoring.HookAttribute";
    public const string Setting = "Composable.Authoring.SettingAttribute";
    public const string Contract = "Composable.Authoring.ContractAttribute";
    public const string Requires = "Composable.Authoring.RequiresAttribute";
    public const string Conflicts = "Composable.Authoring.ConflictsAttribute";
    public const string Caution = "Composable.Authoring.CautionAttribute";
    public const string Loss = "Composable.LossAttribute";
    public const string DerivedObjective = "Composable.ObjectiveAttribute";
    public const string FiniteSum = "Composable.FiniteSumAttribute";
    public const string Equations = "Composable.EquationsAttribute";
    public const string LeastSquares = "Composable.LeastSquaresAttribute";
    public const string DerivativeOf = "Composable.DerivativeOfAttribute";
    public const string RowCost = "Composable.IRowCost";
    public const string State = "Composable.Authoring.SolverState";
    public const string Dimension = "Composable.Authoring.IDimension";
    public const string Operator = "Composable.ILinearOperator";
    public const string Objective = "Composable.IObjective";
}

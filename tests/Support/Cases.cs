namespace Composable.Tests.Support;

internal static class Cases
{
    /// <summary>Every way to take one value from each list, as theory data.</summary>
    public static IEnumerable<object[]> Product(params object[][] lists) =>
        lists.Aggregate((IEnumerable<object[]>)[[]], (rows, list) => rows.SelectMany(row => list.Select(value => (object[])[.. row, value])));
}

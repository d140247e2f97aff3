namespace Composable.Tests.Support;

internal static class Repository
{
    private static readonly string Root = Find(new DirectoryInfo(AppContext.BaseDirectory));

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    private static string Find(DirectoryInfo folder) => folder.GetFiles("Composable.sln").Length > 0 ? folder.FullName : Find(folder.Parent!);
}

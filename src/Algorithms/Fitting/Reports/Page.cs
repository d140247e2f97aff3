using System.Net;

namespace Composable;

/// <summary>The frame of a report in HTML: one file with no script and nothing to fetch.</summary>
internal static class Page
{
    /// <param name="title">The heading, as plain text.</param>
    /// <param name="body">What follows it, as markup.</param>
    public static string Render(string title, string body)
    {
        using var style = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream("Page.css")!);
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>{Text(title)}</title>
            <style>
            {style.ReadToEnd()}</style>
            </head>
            <body>
            <h1>{Text(title)}</h1>
            {body}
            </body>
            </html>

            """;
    }

    /// <summary>Plain text as markup that shows just that.</summary>
    public static string Text(string text) => WebUtility.HtmlEncode(Wording.Harmless(text));
}

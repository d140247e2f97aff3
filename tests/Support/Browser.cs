using System.Net;
using System.Text.RegularExpressions;

namespace Composable.Tests.Support;

internal static class Browser
{
    /// <summary>
    /// Shows a page in Chromium at the widths of a phone and of a desktop. For each it says whether the page fits, what some expressions of
    /// <c>page</c> and <c>view</c> give, how much it fetches, and whether the name <c>&lt;img src=x</c> has stayed text.
    /// </summary>
    public static string[] Measure(TempFolder folder, string page, string expressions)
    {
        // A report forbids scripts, so a page around it does the measuring.
        string frames = string.Concat(((int[])[360, 1200]).Select(width => $"<iframe width={width} height=3000 srcdoc=\"{WebUtility.HtmlEncode(page)}\"></iframe>"));
        string probe = folder.Write("probe.html", "<meta charset=utf-8>" + frames + $$"""
            <script>
            onload = () => document.body.textContent = [...document.querySelectorAll('iframe')].map(({ contentDocument: page, contentWindow: view }) => [
              page.documentElement.scrollWidth <= view.innerWidth ? 'fits' : 'overflows',
              {{expressions}},
              page.querySelectorAll('img, script, link, [src], [href]').length + view.performance.getEntriesByType('resource').length + ' fetches',
              page.body.innerText.includes('<img src=x') ? 'text' : 'markup'].join(', ')).join('; ');
            </script>
            """);
        string[] sandbox = Environment.IsPrivilegedProcess ? ["--no-sandbox"] : [];
        const string Quiet = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync";
        var run = Programs.Run(["chromium", .. sandbox, $"--user-data-dir={folder.PathOf("profile")}", .. Quiet.Split(' '), "--dump-dom", new Uri(probe).AbsoluteUri]);
        return Regex.Match(run.Succeeds().Output, "<body>(.*)</body>").Groups[1].Value.Split("; ");
    }
}

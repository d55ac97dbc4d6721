/**
 * A test of whole strings, in either case, against a pattern in which `*` is any run of characters
 * and `?` is any one. Unlike a regular expression, no text from the air can make it take long.
 */
export function wildcard(pattern: string): (text: string) => boolean {
  const wanted = [...pattern.toUpperCase()];
  return (candidate) => {
    const text = [...candidate.toUpperCase()];
    let next = 0;
    // The latest star, and how much of the text it has been given.
    let star = -1;
    let resume = 0;
    for (let at = 0; at < text.length;) {
      if (wanted[next] === "*") [star, resume] = [next++, at];
      else if (wanted[next] === "?" || wanted[next] === text[at]) [next, at] = [next + 1, at + 1];
      else if (star >= 0) [next, at] = [star + 1, ++resume];
      else return false;
    }
    while (wanted[next] === "*") next++;
    return next === wanted.length;
  };
}

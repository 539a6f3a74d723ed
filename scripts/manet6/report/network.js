// The nodes and links of a replay at any time, as model/radio/manet6-link-map.cc has them.
/* global signalsAmong */
/* exported networkOf */
"use strict";

// A track's points are time, x, y and z.
const STRIDE = 4;

// The first index whose time lies after `time`.
function after(length, timeAt, time) {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = (low + high) >> 1;
    if (timeAt(middle) <= time) low = middle + 1; else high = middle;
  }
  return low;
}

// Returns a function from a time and one of data.runs to the network then.
function networkOf(data) {
  const LEAST_BROADCAST_SHARE = 0.1;
  const USABLE_DELIVERY = 0.9;
  const count = data.tracks.length;

  function placeOf(track, time) {
    const next = STRIDE * after(track.length / STRIDE, index => track[STRIDE * index], time);
    const [then, ...place] = track.slice(next - STRIDE, next);
    if (next === track.length) return place;
    const share = (time - then) / (track[next] - then);
    return place.map((metres, axis) => metres + share * (track[next + 1 + axis] - metres));
  }

  function stateAt(time, {deaths}) {
    const off = new Set();
    const muted = new Set();
    for (const event of data.events.filter(each => each.at <= time)) {
      const [a, b] = event.cut || event.mute || event.restore || [];
      if ("stop" in event) off.add(event.stop);
      if ("start" in event) off.delete(event.start);
      if (event.cut || event.mute) muted.add(a * count + b);
      if (event.cut) muted.add(b * count + a);
      if (event.restore) [a * count + b, b * count + a].forEach(pair => muted.delete(pair));
    }
    const empty = new Set(deaths.filter(([at]) => at <= time).map(([, node]) => node));
    empty.forEach(node => off.add(node));
    const isOpen = (a, b) => !off.has(a) && !off.has(b) && !muted.has(a * count + b);
    return {off, empty, isOpen, places: data.tracks.map(track => placeOf(track, time))};
  }

  function judgeByDistance(a, b, distance) {
    const isHeard = distance <= data.broadcastReach;
    return [distance <= data.usableRange, isHeard, isHeard];
  }

  function judgeBySignal(places) {
    const between = signalsAmong(places, data);
    return (a, b, distance) => {
      const signals = between(a, b, distance);
      return [Math.min(...signals) >= data.signals.usable_dbm,
        ...signals.map(dbm => dbm >= data.signals.broadcast_dbm)];
    };
  }

  // Calls visit(a, b, carriesData, aIsHeard, bIsHeard) for each pair that may have a link.
  function eachPairInReach(places, visit) {
    const reach = data.signals ? data.signals.max_link_m : Math.max(data.usableRange, data.broadcastReach);
    const judge = data.signals ? judgeBySignal(places) : judgeByDistance;
    const order = places.map((_, id) => id).sort((a, b) => places[a][0] - places[b][0]);
    order.forEach((a, index) => {
      const [x, y, z] = places[a];
      for (let at = index + 1; at < count && places[order[at]][0] - x <= reach; at++) {
        const [otherX, otherY, otherZ] = places[order[at]];
        const distance = Math.sqrt((otherX - x) ** 2 + (otherY - y) ** 2 + (otherZ - z) ** 2);
        if (distance <= reach) visit(a, order[at], ...judge(a, order[at], distance));
      }
    });
  }

  // The share of a link's frames that arrive, by 2 * (sender * count + receiver) + isUnicast.
  function sharesAt(time, {links, measured}) {
    if (!measured) return new Map(links.map(([a, b, share]) => [2 * (a * count + b), share]));
    const {period, rows} = measured;
    const at = time > 0 && time % period === 0 ? period - 1e-6 : time % period;
    return new Map(rows.filter(([start, stop]) => start <= at && at < stop)
      .map(([, , a, b, isUnicast, share]) => [2 * (a * count + b) + isUnicast, share]));
  }

  function eachListedPair(time, listed, visit) {
    const shares = sharesAt(time, listed);
    const broadcasts = (a, b) => shares.get(2 * (a * count + b)) || 0;
    const carries = (a, b) => {
      const unicasts = shares.get(2 * (a * count + b) + 1);
      return unicasts === undefined ? broadcasts(a, b) >= listed.usableShare : unicasts >= USABLE_DELIVERY;
    };
    for (const [a, b] of listed.links) {
      if (a < b) {
        visit(a, b, carries(a, b) && carries(b, a), broadcasts(a, b) >= LEAST_BROADCAST_SHARE,
          broadcasts(b, a) >= LEAST_BROADCAST_SHARE);
      }
    }
  }

  // A grey link that is heard one way only is also in oneWay, as [sender, listener].
  function linksOf({places, isOpen}, time, run) {
    // A turn in the field has links of its own.
    const listed = run && run.links ? run : data;
    const links = {usable: [], grey: [], oneWay: []};
    const visit = (a, b, carries, aHeard, bHeard) => {
      const [forth, back] = [aHeard && isOpen(a, b), bHeard && isOpen(b, a)];
      if (carries && isOpen(a, b) && isOpen(b, a)) {
        links.usable.push([a, b]);
      } else if (forth || back) {
        links.grey.push([a, b]);
        if (forth !== back) links.oneWay.push(forth ? [a, b] : [b, a]);
      }
    };
    if (listed.links) eachListedPair(time, listed, visit);
    else eachPairInReach(places, visit);
    return links;
  }

  return (time, run) => {
    const state = stateAt(time, run);
    return {...state, links: linksOf(state, time, run)};
  };
}
